package org.feedpilot.engine.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.model.Dynamics;

/**
 * Shapley values under one draw. The players are the present states and then the actions under way.
 * A set of them is worth the harvest when they have this batch's values, and the rest are on plan.
 */
record Shapley(Horizon horizon, Dynamics dynamics, int state) {
  /** The closed form stands if it misses no more than this share of the whole difference. */
  private static final double TOLERANCE = 0.1;

  /**
   * In closed form, a player's value is its distance from plan times the harvest's derivative by
   * it. Taking the mean derivative of the two ends makes that exact up to a quadratic. Where the
   * model bends more, the players join one by one in a random order, which is right on average.
   */
  double[] values(
      LinearisedTrajectory actual,
      double[] inputs,
      double[] planned,
      UniformRandomProvider random) {
    LinearisedTrajectory onPlan = roll(planned);
    double[] here = slopes(actual, inputs.length);
    double[] there = slopes(onPlan, inputs.length);
    double[] values = new double[inputs.length];
    Arrays.setAll(values, i -> (here[i] + there[i]) / 2 * (inputs[i] - planned[i]));
    double worth = onPlan.harvest()[state];
    double whole = actual.harvest()[state] - worth;
    if (Math.abs(Arrays.stream(values).sum() - whole) <= TOLERANCE * Math.abs(whole)) {
      return values;
    }
    double[] joined = planned.clone();
    for (int i : random.ints(0, inputs.length).distinct().limit(inputs.length).toArray()) {
      joined[i] = inputs[i];
      double next = inputs[i] == planned[i] ? worth : roll(joined).harvest()[state];
      values[i] = next - worth;
      worth = next;
    }
    return values;
  }

  private LinearisedTrajectory roll(double[] inputs) {
    int n = horizon.process().states().size();
    return horizon.roll(
        dynamics, Arrays.copyOf(inputs, n), Arrays.copyOfRange(inputs, n, inputs.length));
  }

  private double[] slopes(LinearisedTrajectory course, int players) {
    int n = course.harvest().length;
    LinearisedTrajectory.Sensitivity by = course.sensitivity(state, players - n);
    return IntStream.range(0, players)
        .mapToDouble(i -> i < n ? by.byState()[0].get(i) : by.byAction().get(i - n))
        .toArray();
  }
}
