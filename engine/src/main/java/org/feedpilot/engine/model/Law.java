package org.feedpilot.engine.model;

/**
 * A linear feedback law: a[t] = nominal[t] + gain[t] (estimate - reference[t]).
 *
 * @param nominal by step, then action
 * @param gain by step, then action, then state
 * @param reference the planned states at each grid point, harvest included
 */
public record Law(double[][] nominal, double[][][] gain, double[][] reference) {
  /** The actions that the law asks for, before any limit. */
  public double[] act(int step, double[] estimate) {
    double[] actions = nominal[step].clone();
    for (int j = 0; j < actions.length; j++) {
      for (int i = 0; i < reference[step].length; i++) {
        actions[j] += gain[step][j][i] * (estimate[i] - reference[step][i]);
      }
    }
    return actions;
  }
}
