package org.feedpilot.engine.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.FiniteDifferences;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.Network;
import org.feedpilot.engine.network.NetworkPosterior;
import org.feedpilot.engine.network.Tank;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.junit.jupiter.api.Test;

/** On networks whose sugar runs out, under a law that often meets the pump's limits. */
class RolloutTest {
  private static final Bioprocess LIMITED =
      Tank.with("max: 8", "max: 5, max_rise: 1.5, max_fall: 2");
  private static final GriddedBatches DATA = new GriddedBatches(LIMITED, Tank.batches(4, 0.05, 1));

  @Test
  void theGradientHoldsThroughClampsRateLimitsAndShortfalls() {
    var variates = new RandomVariates(Seeds.stream(3));
    Set<String> met = new HashSet<>();
    for (int draw = 0; draw < 8; draw++) {
      Law law = law(variates);
      UniformRandomProvider random = Seeds.stream(4, draw);
      Scenario scenario =
          scenario(Tank.starving(LIMITED, variates), law, count -> Seeds.normals(random, count));
      double[][] c = new double[Tank.STEPS + 1][4];
      double[][] b = new double[Tank.STEPS][1];
      Tank.fill(c, 0, 1, variates);
      Tank.fill(b, 0, 1, variates);
      var rollout = new Rollout(LIMITED, scenario, law, true);
      double[][] q = rollout.gradient(c, b);
      DoubleSupplier objective = () -> weighted(new Rollout(LIMITED, scenario, law, false), c, b);
      for (int t = 0; t < Tank.STEPS; t++) {
        double given = rollout.actions[t][0];
        double cut = given - law.act(t, rollout.estimates[t])[0];
        met.add(cut == 0 ? "free" : given == 0 || given == 5 ? "clamp" : "rate limit");
        met.add(rollout.states[t][Tank.SUGAR] == 0 ? "shortfall" : "free");
        // A saturated action has no derivative, and may only be led back towards its range.
        assertThat(cut * q[t][0] >= 0).isTrue();
        double exact = cut == 0 ? q[t][0] : 0;
        double[] deviation = Vectors.plus(rollout.estimates[t], -1, law.reference()[t]);
        FiniteDifferences.assertGradient(new double[] {exact}, law.nominal()[t], objective);
        FiniteDifferences.assertGradient(
            Vectors.scaled(deviation, exact), law.gain()[t][0], objective);
      }
    }
    assertThat(met).contains("clamp", "rate limit", "shortfall");
  }

  @Test
  void withoutNoiseARolloutFollowsThePlainNetwork() {
    var variates = new RandomVariates(Seeds.stream(4));
    Network network = Tank.starving(LIMITED, variates);
    Law law = law(variates);
    var rollout = new Rollout(LIMITED, scenario(network, law, double[]::new), law, false);
    for (int t = 0; t < Tank.STEPS; t++) {
      assertThat(
              network
                  .advance(Arrays.copyOf(rollout.states[t], 2), rollout.actions[t], t, t + 1)
                  .state())
          .containsExactly(Arrays.copyOf(rollout.states[t + 1], 2), within(1e-9));
    }
  }

  private static Scenario scenario(Network network, Law law, IntFunction<double[]> normals) {
    var posterior = NetworkPosterior.of(DATA, List.of(network), new double[] {0.05, 0.05});
    var problem =
        new PlanningProblem(
            posterior,
            List.of(),
            law.nominal(),
            AssaySchedule.everyStep(LIMITED),
            TrustRegion.unlimited(LIMITED),
            0,
            false);
    return Scenario.draw(problem, posterior.model(), law, 0, normals);
  }

  private static Law law(RandomVariates variates) {
    var law = new Law(new double[Tank.STEPS][1], new double[Tank.STEPS][1][2], DATA.means(0, 2));
    Tank.fill(law.nominal(), 3, 2, variates);
    for (double[][] gain : law.gain()) {
      Tank.fill(gain, 0, 0.02, variates);
    }
    return law;
  }

  private static double weighted(Rollout rollout, double[][] c, double[][] b) {
    double sum = Vectors.dot(c[Tank.STEPS], rollout.states[Tank.STEPS]);
    for (int t = 0; t < Tank.STEPS; t++) {
      sum += Vectors.dot(rollout.states[t], c[t]) + Vectors.dot(b[t], rollout.actions[t]);
    }
    return sum;
  }
}
