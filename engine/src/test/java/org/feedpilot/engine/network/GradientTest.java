package org.feedpilot.engine.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;
import org.junit.jupiter.api.Test;

class GradientTest {
  private static final Bioprocess LIMITED =
      Tank.with("max: 8", "max: 5, max_rise: 1.5, max_fall: 2");

  @Property(tries = 25, seed = "1")
  void onePassMatchesFiniteDifferences(
      @ForAll @IntRange(min = 1, max = 5) int states,
      @ForAll @IntRange(min = 1, max = 3) int actions,
      @ForAll @IntRange(min = 1, max = 8) int steps,
      @ForAll long seed) {
    var problem = GradientProblem.random(states, actions, steps, 3, seed);
    matchesFiniteDifferences(problem.ensemble, problem.law);
  }

  @Property(tries = 25, seed = "2")
  void nestedBackpropagationAndBruteForceAgreeWithOnePass(
      @ForAll @IntRange(min = 1, max = 5) int states,
      @ForAll @IntRange(min = 1, max = 3) int actions,
      @ForAll @IntRange(min = 1, max = 12) int steps,
      @ForAll long seed) {
    var problem = GradientProblem.random(states, actions, steps, 3, seed);
    double[] onePass = flat(problem.onePass());
    assertThat(Vectors.dot(onePass, onePass)).isPositive();
    assertThat(flat(problem.nested())).containsExactly(onePass, within(1e-9));
    assertThat(flat(problem.bruteForce())).containsExactly(onePass, within(1e-9));
  }

  @Test
  void theGradientHoldsThroughClampsRateLimitsAndShortfalls() {
    var dice = new RandomVariates(Seeds.stream(3));
    Scenarios scenarios = scenarios(Stream.generate(() -> starving(dice)).limit(8).toList());
    Law law = law(dice);
    scenarios.run(law);
    Ensemble ensemble = scenarios.ensemble;
    for (double[][] step : ensemble.worth) {
      fill(step, 0, 1, dice);
    }
    assertThat(Arrays.stream(ensemble.path).mapToDouble(step -> Vectors.sum(step[3])).sum())
        .isPositive();
    matchesFiniteDifferences(ensemble, law);
  }

  @Test
  void theEnsembleFollowsThePlainNetwork() {
    var dice = new RandomVariates(Seeds.stream(4));
    Network network = starving(dice);
    Scenarios scenarios = scenarios(List.of(network));
    scenarios.runQuietly(law(dice));
    double[][] states = new double[Tank.STEPS + 1][2];
    double[][] actions = new double[Tank.STEPS][1];
    scenarios.copy(0, states, actions);
    for (int t = 0; t < Tank.STEPS; t++) {
      assertThat(network.advance(states[t], actions[t], t, t + 1).state())
          .containsExactly(states[t + 1], within(1e-9));
    }
  }

  @Test
  void aNetworksJacobiansMatchFiniteDifferencesWithAndWithoutAShortfall() {
    Network network = starving(new RandomVariates(Seeds.stream(5)));
    for (double sugar : new double[] {0.5, 60}) {
      double[] state = {sugar, 200};
      double[] feed = {1};
      Transition step = network.advance(state, feed, 2.25, 3);
      assertThat(step.state()[0] == 0).isEqualTo(sugar < 1);
      for (int k = 0; k < 2; k++) {
        int row = k;
        DoubleSupplier next = () -> network.advance(state, feed, 2.25, 3).state()[row];
        assertThat(step.byState().get(k, 0)).isCloseTo(slope(state, 0, next), within(1e-6));
        assertThat(step.byState().get(k, 1)).isCloseTo(slope(state, 1, next), within(1e-6));
        assertThat(step.byAction().get(k, 0)).isCloseTo(slope(feed, 0, next), within(1e-6));
      }
    }
  }

  private static void matchesFiniteDifferences(Ensemble ensemble, Law law) {
    ensemble.forward(law);
    Ensemble.Gradient gradient = ensemble.backward(law);
    DoubleSupplier objective = () -> objective(ensemble, law);
    for (int t = 0; t < law.nominal().length; t++) {
      for (int a = 0; a < law.nominal()[t].length; a++) {
        close(gradient.byNominal()[t][a], slope(law.nominal()[t], a, objective));
        for (int k = 0; k < law.gain()[t][a].length; k++) {
          close(gradient.byGain()[t][a][k], slope(law.gain()[t][a], k, objective));
        }
      }
    }
  }

  private static void close(double exact, double approximate) {
    assertThat(exact).isCloseTo(approximate, within(1e-6 * Math.max(1, Math.abs(exact))));
  }

  private static double objective(Ensemble ensemble, Law law) {
    ensemble.forward(law);
    double sum = 0;
    for (int t = 0; t < ensemble.path.length; t++) {
      for (int j = 0; j < ensemble.path[t].length; j++) {
        sum += Vectors.dot(ensemble.worth[t][j], ensemble.path[t][j]);
      }
    }
    return sum;
  }

  private static double slope(double[] point, int i, DoubleSupplier function) {
    double kept = point[i];
    point[i] = kept + 1e-5;
    double above = function.getAsDouble();
    point[i] = kept - 1e-5;
    double below = function.getAsDouble();
    point[i] = kept;
    return (above - below) / 2e-5;
  }

  private static Scenarios scenarios(List<Network> draws) {
    var posterior = new NetworkPosterior(draws, new double[] {0.05, 0.05});
    return new Scenarios(evidence(), posterior, new RandomVariates(Seeds.stream(6)));
  }

  private static GriddedBatches evidence() {
    return new GriddedBatches(LIMITED, Tank.batches(4, 0.05, 1));
  }

  /** A random network whose sugar runs out, at a cost in product. */
  private static Network starving(RandomVariates dice) {
    NodeEquation sugar = NodeEquation.blank(new int[] {0, 2}, Tank.STEPS);
    NodeEquation product = NodeEquation.blank(new int[] {0, 1, 2, 3}, Tank.STEPS);
    fill(sugar.slope(), 0.2, 0.05, dice);
    fill(product.slope(), -0.1, 0.05, dice);
    fill(new double[][] {sugar.rise()}, -5, 2, dice);
    fill(new double[][] {product.rise()}, 20, 2, dice);
    Arrays.fill(sugar.noise(), 1);
    sugar.rise()[0] = 20;
    return new Network(LIMITED, evidence().centre(), List.of(sugar, product));
  }

  private static Law law(RandomVariates dice) {
    Law law = new BatchRewards(evidence()).law();
    fill(law.nominal(), 3, 2, dice);
    for (double[][] gain : law.gain()) {
      fill(gain, 0, 0.02, dice);
    }
    return law;
  }

  private static void fill(double[][] rows, double mean, double sd, RandomVariates dice) {
    for (double[] row : rows) {
      Arrays.setAll(row, i -> mean + sd * dice.sample());
    }
  }

  private static double[] flat(double[][][] table) {
    return Arrays.stream(table).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
  }
}
