package org.feedpilot.engine.published;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.feedpilot.engine.FiniteDifferences;
import org.feedpilot.engine.numerics.Vectors;

class GradientProblemTest {
  @Property(tries = 25, seed = "1")
  void onePassMatchesFiniteDifferences(
      @ForAll @IntRange(min = 1, max = 5) int states,
      @ForAll @IntRange(min = 1, max = 3) int actions,
      @ForAll @IntRange(min = 1, max = 8) int steps,
      @ForAll long seed) {
    var problem = GradientProblem.random(states, actions, steps, 3, seed);
    double[][][] exact = problem.onePass();
    DoubleSupplier reward =
        () -> problem.draws.stream().mapToDouble(draw -> reward(draw, problem.gain)).sum();
    for (int t = 0; t < steps; t++) {
      for (int a = 0; a < actions; a++) {
        FiniteDifferences.assertGradient(exact[t][a], problem.gain[t][a], reward);
      }
    }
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

  private static double reward(LinearNetwork network, double[][][] gain) {
    double[][] d = network.deviations(gain);
    double sum = Vectors.dot(network.c()[gain.length], d[gain.length]);
    for (int t = 0; t < gain.length; t++) {
      sum += Vectors.dot(network.c()[t], d[t]);
      for (int a = 0; a < gain[t].length; a++) {
        sum += network.b()[t][a] * Vectors.dot(gain[t][a], d[t]);
      }
    }
    return sum;
  }

  private static double[] flat(double[][][] table) {
    return Arrays.stream(table).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
  }
}
