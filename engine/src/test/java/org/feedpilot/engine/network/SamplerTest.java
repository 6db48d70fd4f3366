package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Convergence;
import org.feedpilot.engine.numerics.GaussMarkovChain;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.numerics.Vectors;
import org.junit.jupiter.api.Test;

public class SamplerTest {
  @Test
  void samplingTheTrueStatesRecoversSlopesThatSensorNoiseHides() {
    var data = new GriddedBatches(Tank.PROCESS, Tank.batches(100, 0.1, 3));
    NetworkPosterior posterior = NetworkPosterior.sample(data, 1, Progress.NONE);
    // Least squares on the readings gives about -0.5 for the first of these.
    assertThat(meanSlope(posterior, Tank.SUGAR, Tank.SUGAR)).isCloseTo(-0.3, within(0.06));
    assertThat(meanSlope(posterior, Tank.SUGAR, Tank.FEED)).isCloseTo(2, within(0.15));
    assertThat(meanSlope(posterior, Tank.PRODUCT, Tank.SUGAR)).isCloseTo(0.3, within(0.08));
    assertThat(meanSlope(posterior, Tank.SUGAR, Tank.PRODUCT)).isCloseTo(0, within(0.03));
    assertThat(posterior.sensorNoise()).containsExactly(new double[] {0.1, 0.1}, within(0.01));
  }

  @Test
  void thePooledIntervalsCoverAboutNinetyPercentOfTheSlopesThatAreNotZero() {
    double[][] edges = {{0, 0, -0.3}, {0, 2, 2}, {1, 0, 0.3}};
    int covered = 0;
    int all = 0;
    for (int set = 0; set < 20; set++) {
      var data = new GriddedBatches(Tank.PROCESS, Tank.batches(15, 0.05, 100 + set));
      NetworkPosterior posterior = NetworkPosterior.sample(data, set, Progress.NONE);
      for (double[] edge : edges) {
        for (int t = 0; t < Tank.STEPS; t++, all++) {
          covered += covers(slopes(posterior, (int) edge[0], (int) edge[1], t), edge[2]) ? 1 : 0;
        }
      }
    }

    assertThat((double) covered / all).isBetween(0.85, 0.97);
  }

  /** x[0] is N(1, 1), x[1] is N(x[0] / 2 + 2, 1/4), and x[1] is read as 4 with variance 1/2. */
  @Test
  void aChainHasTheMomentsThatAKalmanSmootherGives() {
    var chain = new GaussMarkovChain(2, 1);
    var variates = new RandomVariates(Seeds.stream(4));
    double[][] x = new double[2][1];
    double[][] draws = new double[2][40_000];
    for (int i = 0; i < draws[0].length; i++) {
      chain.near(0, 0, 1, 1);
      chain.follows(1, 0, new double[] {0.5}, 2, 4);
      chain.near(1, 0, 4, 2);
      chain.draw(variates, x);
      draws[0][i] = x[0][0] - 1.75;
      draws[1][i] = x[1][0] - 3.25;
    }
    double[] moments = {
      Vectors.sum(draws[0]),
      Vectors.sum(draws[1]),
      Vectors.dot(draws[0], draws[0]),
      Vectors.dot(draws[0], draws[1]),
      Vectors.dot(draws[1], draws[1])
    };
    assertThat(Arrays.stream(moments).map(sum -> sum / draws[0].length).toArray())
        .containsExactly(new double[] {0, 0, 0.75, 0.25, 0.25}, within(0.02));
  }

  /** The mean of a standard normal below c is -pdf(c) / cdf(c). */
  @Test
  void aTruncatedNormalHasTheRightMeanInTheBodyAndInTheTail() {
    var variates = new RandomVariates(Seeds.stream(5));
    for (double[] known : new double[][] {{0, -0.7979}, {-3, -3.2831}}) {
      double[] draws =
          DoubleStream.generate(() -> variates.below(0, 1, known[0])).limit(20_000).toArray();
      assertThat(Vectors.sum(draws) / draws.length).isCloseTo(known[1], within(0.015));
    }
  }

  /** An autoregression with coefficient r is worth (1 - r) / (1 + r) of its length. */
  @Test
  void diagnosticsMeasureAutocorrelationAndSeeAChainThatDrifts() {
    var variates = new RandomVariates(Seeds.stream(6));
    double[][] chains = new double[4][4000];
    for (double[] chain : chains) {
      Arrays.setAll(chain, i -> (i == 0 ? 0 : 0.6 * chain[i - 1]) + variates.sample());
    }
    Convergence mixed = Convergence.of(chains);
    assertThat(mixed.rHat()).isCloseTo(1, within(0.01));
    assertThat(mixed.effectiveSize()).isCloseTo(4000, within(500.0));
    assertThat(mixed.note("here")).doesNotContain("not fully agree");

    for (double[] chain : chains) {
      Arrays.setAll(chain, i -> chain[i] + i / 1000.0);
    }
    assertThat(Convergence.of(chains).rHat()).isGreaterThan(1.2);
    assertThat(Convergence.of(chains).note("here")).contains("not fully agree");
  }

  /** Whether the truth lies in the draws' central 90%. */
  public static boolean covers(double[] draws, double truth) {
    double below = Arrays.stream(draws).filter(x -> x < truth).count() / (double) draws.length;
    return below >= 0.05 && below <= 0.95;
  }

  private static double[] slopes(NetworkPosterior posterior, int state, int parent, int t) {
    return posterior.draws().stream()
        .mapToDouble(draw -> draw.equations().get(state).slope()[parent][t])
        .toArray();
  }

  private static double meanSlope(NetworkPosterior posterior, int state, int parent) {
    return IntStream.range(0, Tank.STEPS)
        .mapToObj(t -> slopes(posterior, state, parent, t))
        .flatMapToDouble(Arrays::stream)
        .average()
        .orElseThrow();
  }
}
