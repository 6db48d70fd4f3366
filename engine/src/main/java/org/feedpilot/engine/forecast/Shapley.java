package org.feedpilot.engine.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.model.Dynamics;

/**
 * Shapley values under one draw. The players are the present states and then the actions under way.
 * A coalition's value is the harvest when they have this batch's values, and the rest are on plan.
 */
record Shapley(Horizon horizon, Dynamics dynamics, int state) {
  /** The closed form is used if its error is within this share of the whole difference. */
  private static final double TOLERANCE = 0.1;

  /**
   * In closed form, a player's value is its distance from plan times the harvest's derivative by
   * it. Taking the mean derivative of the two ends makes that exact up to a quadratic. Where the
   * model is more nonlinear, the players join one by one in a random order, which is unbiased.
   */
  double[] values(
      LinearisedTrajectory actual,
      double[] inputs,
      double[] planned,
      UniformRandomProvider random) {
    LinearisedTrajectory onPlan = simulate(planned);
    double[] actualSlopes = slopes(actual, inputs.length);
    double[] plannedSlopes = slopes(onPlan, inputs.length);
    double[] values = new double[inputs.length];
    Arrays.setAll(values, i -> (actualSlopes[i] + plannedSlopes[i]) / 2 * (inputs[i] - planned[i]));
    double value = onPlan.harvest()[state];
    double whole = actual.harvest()[state] - value;
    if (Math.abs(Arrays.stream(values).sum() - whole) <= TOLERANCE * Math.abs(whole)) {
      return values;
    }
    double[] joined = planned.clone();
    for (int i : random.ints(0, inputs.length).distinct().limit(inputs.length).toArray()) {
      joined[i] = inputs[i];
      double next = inputs[i] == planned[i] ? value : simulate(joined).harvest()[state];
      values[i] = next - value;
      value = next;
    }
    return values;
  }

  private LinearisedTrajectory simulate(double[] inputs) {
    int n = horizon.process().states().size();
    return horizon.simulate(
        dynamics, Arrays.copyOf(inputs, n), Arrays.copyOfRange(inputs, n, inputs.length));
  }

  private double[] slopes(LinearisedTrajectory trajectory, int players) {
    int n = trajectory.harvest().length;
    LinearisedTrajectory.Sensitivity by = trajectory.sensitivity(state, players - n);
    return IntStream.range(0, players)
        .mapToDouble(i -> i < n ? by.byState()[0].get(i) : by.byAction().get(i - n))
        .toArray();
  }
}
