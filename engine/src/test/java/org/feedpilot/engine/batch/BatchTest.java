package org.feedpilot.engine.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.Test;

class BatchTest {
  private static final Bioprocess PROCESS = DosedToy.process();
  private static final Grid GRID = PROCESS.grid();

  @Test
  void aDoseCountsForTheNearestDecisionAndIsNeverHeld() {
    Batch batch =
        DosedToy.batch(
            PROCESS,
            new double[] {0, 3.5, 4.5, 13, 23, 24},
            new double[] {0, 0.01, 0.02, 0.04, 0.08, 0.16});
    assertThat(Stream.of(batch.actionsOn(GRID)).mapToDouble(row -> row[0]).toArray())
        .containsExactly(new double[] {0, 0.03, 0, 0.04, 0, 0.08}, within(1e-12));
    assertThat(batch.given(0, 4.5, 23)).isCloseTo(0.06, within(1e-12));
  }

  @Test
  void aSampleIsDrawnAtEachAssayButNotForAProbeOrTheVolume() {
    var assays = new Series(new double[] {0, 12}, new double[2]);
    var probe =
        new Series(IntStream.range(0, 240).mapToDouble(k -> k / 10.0).toArray(), new double[240]);
    var scale = new Series(new double[] {0, 5}, new double[2]);
    Batch batch = Batch.of("b", PROCESS, List.of(assays, probe, scale), List.of(Series.EMPTY));

    assertThat(batch.jumps().keySet()).containsExactly(0.0, 12.0);
    Batch told = batch.withSamples(new Series(new double[] {12, 20}, new double[] {0, 0.1}));
    assertThat(told.jumps().keySet()).containsExactly(0.0, 20.0);
    assertThat(told.samplesOn(GRID)).containsExactly(0.02, 0, 0, 0, 0, 0.1);
  }

  @Test
  void anEarlyHarvestIsNoCutInTheUsualFeed() {
    Batch early = DosedToy.batch(PROCESS, new double[] {0, 4, 8}, new double[] {0.02, 0.02, 0});
    Batch whole =
        DosedToy.batch(
            PROCESS, new double[] {0, 4, 8, 12, 16}, new double[] {0.04, 0.04, 0.04, 0.05, 0});
    assertThat(
            Stream.of(MeanBatch.actions(GRID, List.of(early, whole)))
                .mapToDouble(row -> row[0])
                .toArray())
        .containsExactly(new double[] {0.03, 0.03, 0.04, 0.05, 0.05, 0.05}, within(1e-12));
    assertThat(AssaySchedule.of(PROCESS, List.of(early)).readings()).containsOnly(6);
  }

  @Test
  void aHarvestWithinAStepIsNoCutInItsFeed() {
    var read = new Series(new double[] {0, 6}, new double[] {1, 2});
    var feed = new Series(new double[] {0, 6}, new double[] {0.5, 0});

    double[][] fed =
        new Batch("b", List.of(read), List.of(feed)).recordedActionsOn(DosedToy.process().grid());

    assertThat(fed[1][0]).isEqualTo(0.5);
    assertThat(fed[2][0]).isNaN();
  }
}
