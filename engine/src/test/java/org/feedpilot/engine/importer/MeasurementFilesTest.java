package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.MeasuredToy;
import org.feedpilot.engine.importer.draft.Draft;
import org.feedpilot.engine.importer.draft.DraftHints;
import org.feedpilot.engine.importer.draft.ProcessDraft;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MeasurementFilesTest {
  @TempDir private Path folder;

  private FilesFixture drafted(FilesFixture lab) {
    Draft draft = ProcessDraft.of("p", List.of(folder), DraftHints.NONE);
    assertThat(draft.problem()).as(draft.text()).isEmpty();
    lab.process = ProcessFile.parse(draft.text(), "draft");
    return lab;
  }

  @Test
  void signalsAreDraftedAsMeasurementsAndNotAsStates() {
    FilesFixture lab =
        drafted(
            new FilesFixture(folder)
                .file(
                    "a.csv",
                    """
        time,Biomass (g/L),Feed (mL/h),Off-gas CO2 (%),O2 out (%),O2 in (%),Base added (mL),Capacitance (pF/cm)
        0,1,0,0.1,20.9,21,0,1
        2,2,5,0.4,20.5,22,1.5,2.1
        4,4,9,0.9,20.1,25,4,3.9
        6,8,9,1.6,19.2,30,9,8.2
        """));

    assertThat(lab.process.measurements())
        .extracting(Measurement::name, Measurement::cumulative)
        .containsExactly(
            tuple("off_gas_co2", false),
            tuple("o2_out", false),
            tuple("base_added", true),
            tuple("capacitance", false));
    assertThat(lab.batches().get(0).measurement("base_added").values())
        .containsExactly(0, 1.5, 4, 9);
  }

  @Test
  void anAnalysersOwnFileJoinsItsBatch() {
    var lab = new FilesFixture(folder);
    for (String run : List.of("r1", "r2")) {
      lab.file(run + "/assays.csv", FilesFixture.CLEAN)
          .file(run + "/gas.csv", "time,CO2 (%)\n0,0.1\n1.5,0.3\n3,0.8\n4,1.1\n");
    }

    assertThat(drafted(lab).batches())
        .hasSize(2)
        .allSatisfy(
            it -> assertThat(it.measurement("co2").values()).containsExactly(0.1, 0.3, 0.8, 1.1));
  }

  @Test
  void theTableShowsGapsAndBatchesThatLackASignal() {
    var lab =
        new FilesFixture(folder)
            .file(
                "a.csv",
                "time,cells,sugar,volume,feed,co2\n0,1,20,1,0,-0.1\n1,,,,,0.2\n3,,,,,0.4\n12,9,1,1,0,2\n")
            .file("b.csv", "time,cells,sugar,volume,feed\n0,1,20,1,0\n12,9,1,1,0\n");
    lab.process = MeasuredToy.process();

    assertThat(lab.table().lines().limit(8).map(row -> row.split(",", -1)[5]))
        .containsExactly("co2", "-0.1", "0.3", "", "", "", "", "2");
    assertThat(lab.batches().get(1).measurements()).isEmpty();
    assertThat(lab.noteText()).contains("A batch has no value of co2");
  }
}
