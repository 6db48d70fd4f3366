package org.feedpilot.agent.refit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;

class PlantChangeTest {
  private static final Batch A = batch("a", 2);
  private static final Batch B = batch("b", 2);
  private static final Batch HIGH_UPTAKE = batch("hungry", 3.5);
  private static final Policy POLICY =
      Training.train(
          TankProcess.PROCESS,
          List.of(A, B),
          new Training.Options(Method.HYBRID, 1, 0),
          Progress.NONE);

  @Test
  void aPlantThatStaysTheSameKeepsAllItsBatches() {
    assertThat(since(List.of(), A, B, batch("c", 2)).batches()).hasSize(3);
  }

  @Test
  void afterAChangeOnlyTheRecentBatchesCountAndItIsReported() {
    TrainingSet set = since(List.of(), A, B, batch("c", 2), HIGH_UPTAKE, batch("e", 3.5));

    assertThat(set.batches()).map(Batch::id).containsExactly("hungry", "e");
    assertThat(set.changes()).containsExactly("hungry");
    assertThat(set.notes()).anyMatch(note -> note.startsWith("The plant changed at batch hungry"));
  }

  @Test
  void oneOddBatchWithANormalOneAfterItIsNoChange() {
    assertThat(since(List.of(), A, B, HIGH_UPTAKE, batch("c", 2)).changes()).isEmpty();
  }

  @Test
  void aChangeIsRememberedUntilItsBatchIsExcluded() {
    assertThat(since(List.of("b"), A, B).batches()).containsExactly(B);
    assertThat(since(List.of("hungry"), A, B).batches()).containsExactly(A, B);
  }

  @Test
  void aBatchThatNoOtherParametersExplainIsLearntFromBesideTheOthers() {
    Batch usual = batch("c", 2);
    List<Series> states = new ArrayList<>(usual.states());
    Series volume = states.get(2);
    double[] oscillating = volume.values().clone();
    Arrays.setAll(oscillating, t -> oscillating[t] * (t % 2 == 0 ? 1.03 : 0.97));
    states.set(2, new Series(volume.times(), oscillating));
    var odd = new Batch("odd", states, usual.actions());

    assertThat(InnovationStatistic.of(POLICY.model(), odd).mean()).isGreaterThan(2);
    assertThat(since(List.of(), A, B, odd).batches()).hasSize(3);
  }

  @Test
  void aNetworkDetectsAChangeByTheSizeOfItsErrors() {
    List<Batch> past = IntStream.range(0, 8).mapToObj(b -> batch("p" + b, 2)).toList();
    Policy network =
        Training.train(
            TankProcess.PROCESS, past, new Training.Options(Method.DBN, 1, 0), Progress.NONE);
    Function<Batch, Optional<PlantChange>> after =
        next -> PlantChange.find(network, Stream.concat(past.stream(), Stream.of(next)).toList());

    assertThat(after.apply(batch("c", 2))).isEmpty();
    assertThat(after.apply(HIGH_UPTAKE).orElseThrow().text())
        .startsWith("From batch hungry on, the active model misses the readings by");
  }

  private static TrainingSet since(List<String> known, Batch... batches) {
    return new TrainingSet(List.of(batches), List.of(), List.of()).sinceChange(POLICY, known);
  }

  /**
   * A culture that takes up so many g/L an hour and is fed just that, read with the tank's noise.
   */
  private static Batch batch(String id, double uptake) {
    UniformRandomProvider random = Seeds.stream(id.hashCode());
    double[][] states = new double[21][];
    Arrays.setAll(
        states,
        t -> {
          double[] z = Seeds.normals(random, 3);
          return new double[] {
            10 * (1 + 0.02 * z[0]),
            (1 + t * uptake / 2) * (1 + 0.02 * z[1]),
            (1 + t * uptake / 100) * (1 + 0.01 * z[2])
          };
        });
    double[][] feeds = new double[20][];
    Arrays.fill(feeds, new double[] {uptake / 100});
    return Batch.of(id, TankProcess.PROCESS.grid(), states, feeds);
  }
}
