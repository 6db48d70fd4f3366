package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.engine.importer.FilesFixture.CLEAN;
import static org.feedpilot.engine.importer.FilesFixture.TABLE;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JoiningTest {
  private static final String LOG = "time,feed\n0,0\n1,0\n2,0.01\n3,0.01\n";
  private static final String ASSAYS = "time,cells,sugar\n0,0.5,20\n2,1.25,15.5\n4,3,9\n";
  private static final String TWICE = TABLE + TABLE.replace("b1", "b2").split("\n", 2)[1];

  private FilesFixture lab;

  @BeforeEach
  void open(@TempDir Path folder) {
    lab = new FilesFixture(folder);
  }

  @Test
  void aFolderGivesItsTablesInNaturalOrderAndReportsTheRest() {
    lab.file("run10.csv", CLEAN).file("old/run2.TSV", CLEAN.replace(',', '\t'));
    lab.file("LICENSE", "Free").file("notes.txt", "It foamed.").file("~$run3.xlsx", "lock");
    assertThat(lab.ids()).containsExactly("run2", "run10");
    assertThat(lab.noteText()).contains("passed over", "LICENSE, and 2 more");
  }

  @Test
  void theOrderAndRepetitionOfFilesChangeNothing() {
    lab.file("b1.csv", CLEAN).file("b2.csv", CLEAN);
    List<Path> files =
        List.of(lab.folder.resolve("b2.csv"), lab.folder.resolve("./b1.csv"), lab.folder);
    assertThat(BatchTable.text(lab.process, BatchFiles.read(lab.process, files, note -> {})))
        .isEqualTo(TWICE);
  }

  @Test
  void aMissingFileIsNamed() {
    List<Path> files = List.of(lab.folder.resolve("gone.csv"));
    assertThatThrownBy(() -> BatchFiles.read(lab.process, files, note -> {}))
        .hasMessageContaining("gone.csv: no such file");
  }

  @Test
  void logsAndAssaysJoinByTheirNames() {
    lab.file("b1_online.csv", LOG).file("b1 offline.csv", ASSAYS);
    lab.file("logs/b2.csv", LOG).file("assays/b2.csv", ASSAYS);
    assertThat(lab.table()).isEqualTo(TWICE);
  }

  @Test
  void tablesThatComplementEachOtherJoinUnderTheirFolder() {
    lab.file("b1/mfcs.csv", LOG).file("b1/hplc.csv", ASSAYS);
    lab.file("b2/online.csv", LOG).file("b2/offline.csv", ASSAYS);
    assertThat(lab.table()).isEqualTo(TWICE);
  }

  @Test
  void oneRunsLogNeverJoinsAnotherRunsAssays() {
    lab.file("b1_online.csv", LOG).file("b2_offline.csv", ASSAYS);
    assertThat(lab.refusal()).contains("data.batch");
  }

  @Test
  void aPatternPicksTheBatchOutOfAName() {
    lab.layout("batch: {pattern: 'b\\d'}").file("x-b1.csv", LOG).file("b1-2026.csv", ASSAYS);
    assertThat(lab.table()).isEqualTo(TABLE);
  }

  @Test
  void filesOfOneNameInTwoFoldersStayApart() {
    assertThat(lab.file("a/data.csv", CLEAN).file("b/data.csv", CLEAN).ids())
        .containsExactly("a/data", "b/data");
  }

  @Test
  void twoFilesThatContradictEachOtherAreRefused() {
    lab.file("a.csv", TABLE).file("b.csv", TABLE.replace("0.01", "0.03"));
    assertThat(lab.refusal()).contains("feed has two different values at 2 h");
  }

  @Test
  void datesJoinElapsedTimesOnlyFromAStatedStart() {
    lab.file("b1-log.csv", "time,feed\n2026-01-01 10:00,0\n2026-01-01 12:00,0.01\n");
    assertThat(lab.file("b1-assays.csv", ASSAYS).refusal()).contains("data.time.start");
    assertThat(lab.layout("time: {start: {b1: 2026-01-01 10:00}}").table()).isEqualTo(TABLE);
  }

  @Test
  void batchesMayStandSideBySide() {
    String rows = "0,.5,20,0,.5,20,0\n2,1.25,15.5,.01,1.25,15.5,.01\n4,3,9,,3,9,\n";
    lab.layout("columns: {cells: '{batch} X', sugar: '{batch} S', feed: '{batch} F'}");
    lab.file("all.csv", "time,b1 X,b1 S,b1 F,b2 X,b2 S,b2 F (L/h)\n" + rows);
    assertThat(lab.table()).isEqualTo(TWICE);
    assertThat(lab.file("all.csv", "time,b1,,,b2,,\n,X,S,F,X,S,F\n" + rows).table())
        .isEqualTo(TWICE);
  }

  @Test
  void eachVariableMayHaveItsOwnTableWithAColumnForEachBatch() {
    lab.layout(
        "columns: {cells: {column: '{batch}', sheet: X}, sugar: {column: '{batch}', sheet: S},"
            + " feed: {column: '{batch}', sheet: F}}");
    lab.file("X.csv", "time,b1,b2\n0,.5,.5\n2,1.25,1.25\n4,3,3");
    lab.file("S.csv", "time,b2,b1\n0,20,20\n2,15.5,15.5\n4,9,9");
    assertThat(lab.file("F.csv", "time,b1,b2\n0,0,0\n2,.01,.01").table()).isEqualTo(TWICE);
  }

  @Test
  void aSparseSampledRateIsInterpolatedAtEachStep() {
    lab.layout("columns: {feed: {kind: sampled}}");
    lab.file("b1.csv", "time,cells,sugar,feed\n0,1,1,0.1\n4,1,1,0.5");
    assertThat(lab.feeds()).containsExactly(new double[] {0.1, 0.3}, within(1e-12));
  }

  @Test
  void aDenseSampledRateConservesTheAmount() {
    lab.layout("columns: {feed: {kind: sampled}}");
    lab.file("b1.csv", "time,cells,sugar,feed\n0,1,1,0\n1,,,0.4\n2,,,0\n3,,,0\n4,1,1,0.2");
    assertThat(lab.feeds()).containsExactly(new double[] {0.2, 0.05}, within(1e-12));
  }

  @Test
  void aTotalSurvivesADropoutAndAReset() {
    lab.file(
        "b1.csv",
        "time,cells,sugar,feed (L)\n0,1,1,0\n1,,,0.5\n1.5,,,0\n2,,,1\n3,,,0.1\n4,1,1,0.4");
    assertThat(lab.feeds()).containsExactly(new double[] {0.5, 0.2}, within(1e-12));
    assertThat(lab.noteText()).contains("dipped", "reset");
  }

  @Test
  void runsWithNoNamesAreSplitWhereTheTimeStartsAgain() {
    lab.file("runs.csv", CLEAN + "0,0.7,21,0\n2,1,15,0.03\n");
    assertThat(lab.ids()).containsExactly("runs 1", "runs 2");
    assertThat(lab.table()).contains("runs 1,4,3,9,", "runs 2,2,1,15,0.03");
    assertThat(lab.noteText()).contains("Where the time starts again");
  }

  @Test
  void aColumnOrSheetSettingIsNeverBypassed() {
    lab.file("clean.csv", "run,time,cells,sugar,rate\na,0,1,1,0.1\na,2,2,2,\na,4,3,3,\n");
    lab.file("scale.csv", "run,time,Feed\na,2,0.5\na,4,0.9\n");
    List<Path> named = List.of(lab.folder.resolve("clean.csv"), lab.folder.resolve("scale.csv"));
    for (String setting : List.of("{column: rate, sheet: clean}", "rate")) {
      lab.layout("batch: {column: run}, columns: {feed: " + setting + "}");
      assertThat(BatchFiles.read(lab.process, named, note -> {}).get(0).actions().get(0).values())
          .containsExactly(0.1);
    }
    lab.file("scale.csv", "batch,time,feed\na,2,0.5\na,4,0.9\n");
    assertThat(lab.feeds()).containsExactly(0.1, 0.1);
  }

  @Test
  void aMisspeltColumnSettingDoesNotFallBackOnTheVariablesOwnName() {
    lab.layout("columns: {feed: pump_rte}")
        .file("b1.csv", "time,cells,sugar,feed,pump_rate\n0,1,1,5,0.1\n");
    assertThat(lab.refusal())
        .contains("no column is called \"pump_rte\"", "Did you mean \"pump_rate\"?");
  }

  @Test
  void timesThatDifferByRoundingAreOneTime() {
    lab.file("b1-assays.csv", "time,cells,sugar,feed\n0,1,1,0.1\n2.33,2,2,0.3\n4,3,3,0.3\n");
    lab.file("b1-log.csv", "time,feed\n7.1e-15,0.1\n1,0.2\n2.333333,0.3\n4.000000000000004,0.3\n");
    assertThat(lab.batches().get(0).actions().get(0).times()).containsExactly(0, 1, 2.33, 4);
  }

  @Test
  void aTotalThatIsReadAsARateIsPointedOut() {
    lab.layout("columns: {feed: f_cum}").file("b1.csv", CLEAN.replace("feed", "f_cum")).batches();
    assertThat(lab.noteText()).contains("feed looks like a running total");
  }

  @Test
  void skipLeavesOutFilesAndBatches() {
    lab.file("b1.csv", CLEAN)
        .file("old/b3.csv", "time,cells,sugar,feed\n0,x,y,z")
        .file("b2.csv", CLEAN);
    assertThat(lab.layout("skip: [old/b3.csv, b2]").table()).isEqualTo(TABLE);
  }

  @Test
  void aFeedTableNeedsOnlyTimeAndActions() {
    Path table = lab.file("f.csv", "time,feed\n0,0.25").folder.resolve("f.csv");
    Batch batch = BatchFiles.readFeeds(lab.process, table, lab.notes::add).get(0);
    assertThat(batch.actionsOn(lab.process.grid())).isDeepEqualTo(new double[][] {{0.25}, {0.25}});
    assertThat(lab.notes).isEmpty();
  }
}
