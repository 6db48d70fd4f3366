package org.feedpilot.engine.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.feedpilot.engine.Toy.CELLS;
import static org.feedpilot.engine.Toy.STRESS;
import static org.feedpilot.engine.Toy.SUGAR;
import static org.feedpilot.engine.Toy.VOLUME;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.junit.jupiter.api.Test;

class EstimatorTest {
  private static final Model MODEL =
      HybridPosterior.calibrate(Toy.process(), List.of(), Progress.NONE).model();
  private static final double[] FEED = {0.04};

  /** A plant that grows a fifth more slowly than the model expects. */
  private static final double[][] TRUTH =
      Toy.run(Toy.process("value: 0.25", "value: 0.2"), (t, state) -> FEED).states();

  private static Estimator fed() {
    var estimator = new Estimator(MODEL);
    estimator.apply(0, FEED);
    return estimator;
  }

  private static Estimator reading(int points, int... states) {
    Estimator estimator = fed();
    for (int t = 0; t <= points; t++) {
      for (int i : states) {
        estimator.observe(2 * t, i, TRUTH[t][i]);
      }
    }
    return estimator;
  }

  @Test
  void oneSensorRevealsTheStatesThatHaveNone() {
    Estimate openLoop = fed().at(10);
    Estimate informed = reading(5, CELLS).at(10);
    for (int i : new int[] {SUGAR, STRESS}) {
      assertThat(Math.abs(informed.state()[i] - TRUTH[5][i]))
          .isLessThan(Math.abs(openLoop.state()[i] - TRUTH[5][i]) / 3);
      assertThat(informed.sd()[i]).isLessThan(openLoop.sd()[i]);
    }
  }

  @Test
  void aLateAssayCountsAsIfItHadComeOnTime() {
    Estimator prompt = reading(5, CELLS);
    prompt.assay(3.3, SUGAR, 13);
    Estimator late = reading(5, CELLS);
    double[] before = late.at(10).state();
    late.assay(3.3, SUGAR, 13);
    assertThat(late.at(10).state()).isEqualTo(prompt.at(10).state()).isNotEqualTo(before);
  }

  @Test
  void askingForEstimatesOnTheWayChangesNothing() {
    var random = new Random(3);
    Estimator asked = fed();
    Estimator quiet = fed();
    for (int k = 1; k <= 600; k++) {
      double hours = k * 0.025;
      double sampled = Math.max(0, hours - (random.nextInt(20) == 0 ? 5 * random.nextDouble() : 0));
      double cells = Math.exp(0.15 * sampled) * (1 + 0.05 * random.nextGaussian());
      double[] feed = {0.04 + 0.01 * random.nextGaussian()};
      for (Estimator estimator : List.of(asked, quiet)) {
        estimator.observe(sampled, CELLS, cells);
        estimator.apply(hours, feed);
      }
      assertThat(asked.at(hours * (random.nextInt(30) == 0 ? 0.5 : 1)).state()[CELLS]).isPositive();
    }
    assertThat(asked.at(15).state()).isEqualTo(quiet.at(15).state());
  }

  @Test
  void estimatesWithinAStepFollowEachLateChange() {
    var random = new Random(4);
    List<Consumer<Estimator>> given = new ArrayList<>();
    Estimator asked = fed();
    for (int k = 1; k <= 60; k++) {
      double hours = k / 8.0;
      double then = Math.max(0, hours - random.nextInt(6) / 8.0);
      double value = 1 + 0.05 * random.nextGaussian();
      List<Consumer<Estimator>> changes =
          List.of(
              it -> it.observe(then, CELLS, value),
              it -> it.assay(then, VOLUME, value),
              it -> it.retract(then, VOLUME),
              it -> it.sample(then, 0.01 * value),
              it -> it.apply(then, new double[] {0.04 * value}));
      given.add(
          changes
              .get(random.nextInt(changes.size()))
              .andThen(it -> it.observe(hours, CELLS, value)));
      given.get(k - 1).accept(asked);
      Estimator fresh = fed();
      given.forEach(change -> change.accept(fresh));
      assertThat(asked.at(hours).belief().mean()).isEqualTo(fresh.at(hours).belief().mean());
    }
  }

  @Test
  void anEstimateInEachSlotAdvancesTheModelOnceForEach() {
    var advances = new AtomicInteger();
    InvocationHandler counting =
        (proxy, method, arguments) -> {
          advances.addAndGet(method.getName().equals("advance") ? 1 : 0);
          return method.invoke(MODEL, arguments);
        };
    var estimator =
        new Estimator(
            (Model)
                Proxy.newProxyInstance(
                    Model.class.getClassLoader(), new Class<?>[] {Model.class}, counting));
    for (int slot = 1; slot <= 12; slot++) {
      estimator.observe(slot / 2.0, CELLS, 1);
      assertThat(estimator.at(slot / 2.0).hours()).isEqualTo(slot / 2.0);
    }
    assertThat(advances).hasValue(12);
  }

  @Test
  void aSpikeIsRejectedButAStepThatPersistsIsAccepted() {
    Estimator estimator = reading(3, CELLS, SUGAR, VOLUME);
    double expected = estimator.at(7).state()[VOLUME];
    estimator.observe(7, VOLUME, 2);
    assertThat(estimator.at(7).state()[VOLUME]).isEqualTo(expected);
    assertThat(estimator.at(7).doubted()).containsExactly(VOLUME);
    estimator.observe(8, VOLUME, 2);
    assertThat(estimator.at(8).state()[VOLUME]).isCloseTo(2, withinPercentage(3));
    assertThat(estimator.at(8).doubted()).isEmpty();
  }

  @Test
  void atMostFourReadingsAStepCount() {
    Estimator dense = fed();
    Estimator sparse = fed();
    for (int k = 1; k <= 2000; k++) {
      dense.observe(k / 1000.0, CELLS, 1.2);
    }
    List.of(0.5, 1.0, 1.5, 2.0).forEach(hours -> sparse.observe(hours, CELLS, 1.2));
    assertThat(dense.at(2).sd()).isEqualTo(sparse.at(2).sd());
  }

  @Test
  void aPumpThatChattersIsCountedByTheAmountItFed() {
    var estimator = new Estimator(MODEL);
    for (int k = 0; k < 400; k++) {
      estimator.apply(k / 100.0, new double[] {k % 2 == 0 ? 0.08 : 0});
    }
    assertThat(estimator.at(4).state()[VOLUME]).isCloseTo(1.16, within(1e-9));
  }

  @Test
  void anUnstablePointDoesNotOverflowTheEstimate() {
    var process = Toy.process("stress: 0.1 - mu", "stress: 400 * stress / (1 + 1e6 * stress^2)");
    var estimator =
        new Estimator(HybridPosterior.calibrate(process, List.of(), Progress.NONE).model());
    estimator.observe(8, CELLS, 3);
    Estimate estimate = estimator.at(16);
    assertThat(estimate.state()[CELLS]).isBetween(1.0, 10.0);
    assertThat(estimate.sd()[STRESS]).isFinite();
  }

  @Test
  void whatCannotCountIsRefused() {
    Estimator estimator = fed();
    assertThat(estimator.observe(1, CELLS, Double.NaN)).isFalse();
    assertThat(estimator.observe(1, CELLS, 1e300)).isFalse();
    assertThat(estimator.observe(1, STRESS, 1)).isFalse();
    assertThat(estimator.observe(17, CELLS, 1)).isFalse();
    assertThat(estimator.at(4).state()).isEqualTo(fed().at(4).state());
  }
}
