package org.feedpilot.engine.hybrid;

/** Adam's two moments, for a table of unknowns. */
final class Adam {
  private static final double MOMENTUM = 0.9;
  private static final double MEMORY = 0.95;

  private final double[][][] first;
  private final double[][][] second;
  private final double negligible;
  private double firstWeight;
  private double secondWeight;

  /** A slope that stays below {@code negligible} hardly moves its unknown. */
  Adam(int steps, int actions, int columns, double negligible) {
    this.first = new double[steps][actions][columns];
    this.second = new double[steps][actions][columns];
    this.negligible = negligible;
  }

  /** Replaces each slope by a step: about 1 while it keeps its sign, and less while it is noise. */
  void normalise(double[][][] slopes) {
    firstWeight += (1 - MOMENTUM) * (1 - firstWeight);
    secondWeight += (1 - MEMORY) * (1 - secondWeight);
    for (int t = 0; t < slopes.length; t++) {
      for (int j = 0; j < slopes[t].length; j++) {
        normalise(slopes[t][j], first[t][j], second[t][j]);
      }
    }
  }

  private void normalise(double[] slopes, double[] means, double[] squares) {
    for (int k = 0; k < slopes.length; k++) {
      means[k] += (1 - MOMENTUM) * (slopes[k] - means[k]);
      squares[k] += (1 - MEMORY) * (slopes[k] * slopes[k] - squares[k]);
      slopes[k] = means[k] / firstWeight / (Math.sqrt(squares[k] / secondWeight) + negligible);
    }
  }
}
