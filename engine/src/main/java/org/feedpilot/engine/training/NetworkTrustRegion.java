package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.network.BatchRewards;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.NetworkPosterior;
import org.feedpilot.engine.network.VariableStatistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.planning.TrustRegion;
import org.feedpilot.engine.planning.TrustRegion.Anchor;

/**
 * Where a linear network can be believed: near the better batches, and off the floors that they
 * avoided. Each penalty is counted in standard deviations of the batches' rewards, for a variable
 * that is one spread off through a whole batch.
 */
record NetworkTrustRegion(GriddedBatches data, BatchRewards rewards, NetworkPosterior posterior) {
  /** On the distance from the better batches. It is divided by the number of batches. */
  private static final double DISTANCE = 4;

  /** On the same for an action whose effect is wholly unclear. */
  private static final double UNCLEAR = 1.5;

  /** An effect is half unclear at this ratio of its square to its variance. */
  private static final double HALF_CLEAR = 3;

  /** On the distance beyond all the batches. */
  private static final double OUTSIDE = 2;

  /** On a fed state at its floor, where rates saturate and the network is least linear. */
  private static final double FLOOR = 4;

  /** That penalty begins at this share of the state's size. */
  private static final double FLOOR_MARGIN = 0.15;

  /** The search moves an action in units of so many of its standard deviations in the batches. */
  private static final double ACTION_SCALE = 4;

  TrustRegion region() {
    List<Anchor> anchors = new ArrayList<>();
    double[][] scales = new double[data.steps][data.m];
    boolean[] feedback = new boolean[data.n];
    for (int j = 0; j < data.n + data.m; j++) {
      addDistances(j, anchors);
    }
    double[] activity = activity();
    for (int k = 0; k < data.n; k++) {
      feedback[k] = data.statistics(k).varies();
      if (isFed(k)) {
        addFloor(k, activity, anchors);
      }
    }
    for (int t = 0; t < data.steps; t++) {
      for (int a = 0; a < data.m; a++) {
        scales[t][a] = ACTION_SCALE * data.statistics(data.n + a).sd[t];
      }
    }
    return new TrustRegion(
        TrustRegion.unlimited(data.process).ceilings(), scales, feedback, anchors);
  }

  /** Whether the batches vary an action, and yet never show clearly what it does. */
  boolean isUnclear(int action) {
    return data.statistics(data.n + action).varies()
        && IntStream.range(0, data.steps).allMatch(t -> unclear(t, data.n + action) > 0.5);
  }

  private void addDistances(int variable, List<Anchor> anchors) {
    VariableStatistics values = data.statistics(variable);
    boolean action = variable >= data.n;
    int index = action ? variable - data.n : variable;
    // No plan can hold a state closer than its start varies, however alike the batches were.
    double least = action ? 0 : posterior.model().start().sd(variable);
    for (int t = 0; t < values.mean.length; t++) {
      if (values.known[t]) {
        double unit = unit(Math.max(values.spread(t), least));
        double near = DISTANCE / data.batches + (action ? UNCLEAR * unclear(t, variable) : 0);
        double better = rewards.weightedMean(variable, t);
        anchors.add(new Anchor(t, action, index, better, better, near * unit));
        anchors.add(new Anchor(t, action, index, values.low[t], values.high[t], OUTSIDE * unit));
      }
    }
  }

  /**
   * Only where the better batches stayed off the floor. The penalty grows on with the shortfall.
   */
  private void addFloor(int state, double[] activity, List<Anchor> anchors) {
    double margin = FLOOR_MARGIN * posterior.sizes()[state];
    double least = data.process.states().get(state).floor() + margin;
    for (int t = 1; t <= data.steps; t++) {
      double share = rewards.shareAbove(state, t, least);
      double weight = FLOOR * activity[t - 1] * unit(margin) * share;
      anchors.add(new Anchor(t, false, state, least, Double.POSITIVE_INFINITY, weight));
      anchors.add(new Anchor(t, false, data.n + state, -margin, -margin, weight));
      // A shortfall is never measured, so any at all counts as outside the batches.
      double unit = unit(data.statistics(state).spread(t));
      anchors.add(new Anchor(t, false, data.n + state, 0, 0, OUTSIDE * unit));
    }
  }

  /**
   * How much the other states move in each step of the better batches, with a mean of 1. The error
   * of a linearisation grows with the square of the change.
   */
  private double[] activity() {
    double[] activity = new double[data.steps];
    for (int k = 0; k < data.n; k++) {
      boolean fed = isFed(k);
      for (int t = 0; t < data.steps && !fed; t++) {
        double change =
            rewards.weightedMean(k, Math.min(data.steps, t + 2))
                - rewards.weightedMean(k, Math.max(0, t - 1));
        activity[t] += Math.abs(change) / data.statistics(k).resolution;
      }
    }
    Arrays.setAll(activity, t -> activity[t] * activity[t]);
    double total = Vectors.sum(activity);
    return Vectors.scaled(activity, total > 0 ? data.steps / total : 0);
  }

  /** Whether a state with a floor is raised by an action, and falls in at least one batch. */
  private boolean isFed(int state) {
    return data.censoring.isDrawnDown(state)
        && IntStream.range(0, data.m).anyMatch(a -> posterior.raises(data.n + a, state));
  }

  /** From 0 to 1, by the action's clearest effect on any state. */
  private double unclear(int step, int variable) {
    double clearest =
        IntStream.range(0, data.n)
            .mapToDouble(k -> posterior.signalToNoise(step, variable, k))
            .max()
            .orElseThrow();
    return 1 / (1 + Math.pow(clearest / HALF_CLEAR, 2));
  }

  private double unit(double distance) {
    return rewards.spread / (data.steps * distance * distance);
  }
}
