package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Doses, samples, a batch's own conditions and its own length, read and written back. */
class DosedFilesTest {
  private FilesFixture lab;

  @BeforeEach
  void open(@TempDir Path folder) {
    lab = new FilesFixture(folder);
    lab.process = DosedToy.process();
  }

  private Batch read(String text) {
    return lab.file("b1.csv", text).batches().get(0);
  }

  private Batch running(String text) {
    return BatchFiles.readRunning(
        lab.process, List.of(lab.file("b1.csv", text).folder), lab.notes::add);
  }

  @Test
  void aDoseIsTheAmountAtItsOwnRowAndAnEmptyCellIsNone() {
    Batch batch =
        read(
            "time,cells,sugar,volume,bolus (mL)\n0,1,5,1,30\n4,2,4,1,\n9.5,,,,20\n9.5,,,,5\n12,3,3,1,0\n");
    assertThat(batch.actions().get(0).times()).containsExactly(0, 9.5, 12);
    assertThat(batch.actions().get(0).values()).containsExactly(0.03, 0.025, 0);
    assertThat(batch.samples().times()).containsExactly(0, 4, 12);
  }

  @Test
  void aRunningTotalOfDosesGivesWhatEachRowAdds() {
    lab.process =
        DosedToy.process(
            "reward:",
            "data: {columns: {bolus: {column: given, unit: mL, kind: cumulative}}}\nreward:");
    Batch batch = read("time,cells,sugar,volume,given\n0,1,5,1,10\n4,2,4,1,10\n8,3,3,1,35\n");
    assertThat(batch.actions().get(0).values())
        .containsExactly(new double[] {0.01, 0, 0.025}, within(1e-12));
  }

  @Test
  void aDoseIsNeverARate() {
    assertThat(lab.file("b1.csv", "time,cells,sugar,volume,bolus (mL/h)\n0,1,5,1,30\n").refusal())
        .contains("cannot be converted to \"L\"");
    assertThatThrownBy(
            () -> DosedToy.process("reward:", "data: {columns: {bolus: {kind: sampled}}}\nreward:"))
        .hasMessageContaining("an amount at one moment");
  }

  @Test
  void aSampleColumnOverrulesTheVesselsSampleUnlessItCountsThem() {
    String rows = "time,cells,sugar,volume,bolus,%s\n0,1,5,1,,%s\n4,2,4,1,,%s\n8,3,3,1,,%s\n";
    assertThat(read(rows.formatted("Sample (mL)", 5, "", 0)).samples().values())
        .containsExactly(0.005, 0.02, 0);
    assertThat(read(rows.formatted("sample", 1, 2, 3)).samples().values()).containsOnly(0.02);
    assertThat(read(rows.formatted("Sample", "S1", "S2", "S3")).samples().values())
        .containsOnly(0.02);
    assertThat(lab.file("b1.csv", rows.formatted("sample", 0.02, 20, 0.02)).refusal())
        .contains("b1.csv line 3, column \"sample\": a sample of 20 L is larger than the 1 L");
  }

  @Test
  void aColumnOverrulesAConditionForItsBatch() {
    lab.process =
        DosedToy.process(
            "cells: cells\n",
            "cells: cells\n  conditions: {induced: {times: [0, 10], values: [0, 1]}}\n");
    lab.file(
        "all.csv",
        """
        batch,time,cells,sugar,volume,bolus,sugar_in_bolus (kg/L),induced,k
        a,0,1,5,1,,,,7
        a,4,2,4,1,0.1,0.3,1,7
        b,0,1,5,1,,0.1,,7
        b,4,2,4,1,0.1,0.1,,7
        """);
    List<Batch> batches = lab.batches();
    assertThat(lab.process.under(batches.get(0).conditions()).content(0, DosedToy.SUGAR, 0))
        .isEqualTo(300);
    assertThat(batches.get(0).conditions().get("induced").values()).containsExactly(0, 1);
    assertThat(batches.get(0).conditions().get("induced").times()).containsExactly(0, 4);
    assertThat(batches.get(1).conditions()).containsOnlyKeys("sugar_in_bolus");
    assertThat(lab.noteText())
        .contains(
            "The column of sugar_in_bolus overrules the process file (batch \"a\": 300, and 1 more)");
  }

  @Test
  void aListWithNoTimeGivesEachBatchItsConstants() {
    String sheet = "time,cells,sugar,volume,bolus\n0,1,5,1,0.03\n4,2,4,1,\n";
    lab.file("a.csv", sheet)
        .file("b.csv", sheet)
        .file("c.csv", "sugar_in_bolus," + sheet.replace("\n0", "\n90,0").replace("\n4", "\n,4"));
    lab.file("list.csv", "batch;strain;sugar_in_bolus (kg/L)\nA;wt;0,25\nc;wt;0,1\nz;wt;0,2\n");
    List<Batch> batches = lab.batches();
    assertThat(batches).extracting(Batch::id).containsExactly("a", "b", "c");
    assertThat(batches.get(0).conditions().get("sugar_in_bolus").values()).containsExactly(250);
    assertThat(batches.get(1).conditions()).isEmpty();
    assertThat(batches.get(2).conditions().get("sugar_in_bolus").values()).containsExactly(90);
    assertThat(lab.noteText())
        .contains("lacks a batch, which has the process file's value (batch \"b\")");
    assertThat(lab.file("more.csv", "batch,sugar_in_bolus\na,300\n").refusal())
        .contains("more.csv line 2", "another value in", "list.csv");
    assertThat(lab.file("more.csv", "batch,sugar_in_bolus\nb,1\ny,strong\n").refusal())
        .contains("\"strong\" is not a value of sugar_in_bolus");
  }

  @Test
  void theTableReadsBackWithEverythingAtItsOwnTime() {
    lab.file(
        "b1.csv",
        """
        batch,time,cells,sugar,volume,bolus,sample,sugar_in_bolus
        long,0,1,5,1,0.03,,250
        long,5.5,2,4,1,,0.05,
        long,7,,,,0.02,,
        long,31,3,3,1,,,
        short,0,1,5,1,0.03,,
        short,9,2,4,1,0.01,0,
        """);
    List<Batch> batches = lab.batches();
    assertThat(batches).extracting(Batch::end).containsExactly(31.0, 9.0);
    assertThat(lab.file("b1.csv", lab.table()).batches())
        .usingRecursiveComparison()
        .isEqualTo(batches);
  }

  @Test
  void aRunningBatchEndsAtItsLastRowThoughThatIsEmpty() {
    String header = "time,cells,sugar,volume,bolus\n";
    assertThat(running(header + "0,1,5,1,\n").actions().get(0).isEmpty()).isTrue();
    assertThat(running(header + "0,1,5,1,0.03\n4,,,,\n8,,,,\n").end()).isEqualTo(8);
    assertThat(running(header + "0,1,5,1,0.03\n4,2,4,1,\n8\n12\n16\n20\n24\n").end()).isEqualTo(4);
    assertThatThrownBy(() -> running("batch," + header + "a,0,1,5,1,\nb,0,1,5,1,\n"))
        .hasMessageContaining("there are 2 batches");
    assertThat(running("time,cells,bolus\n0,1,\n").states().get(DosedToy.SUGAR).isEmpty()).isTrue();
    assertThat(lab.noteText()).contains("no value of sugar");
    assertThatThrownBy(() -> running("time,bolus\n0,0.01\n"))
        .hasMessageContaining("no column is called");
    lab.layout("");
    assertThat(running("time,cells,sugar,feed\n0,1,1,\n").actions().get(0).values())
        .containsExactly(0);
  }

  @Test
  void anEarlyHarvestIsNoCutInTheFeedAndALateOneIsKept() {
    lab.layout("columns: {feed: {column: fed, kind: cumulative}}");
    lab.file(
        "b1.csv", "batch,time,cells,sugar,fed\na,0,1,1,0\na,1,2,2,0.5\nb,0,1,1,0\nb,7,8,8,1.75\n");
    String table = lab.table();
    assertThat(table)
        .contains("a,0,1,1,0.5\na,1,2,2,\na,2,,,\na,4,,,\n", "b,6,7,7,0.25\nb,7,8,8,\n");
    assertThat(lab.noteText()).doesNotContain("taken as 0");
    assertThat(lab.file("b1.csv", table).table()).isEqualTo(table);
  }
}
