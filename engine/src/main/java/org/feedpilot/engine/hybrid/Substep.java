package org.feedpilot.engine.hybrid;

import org.feedpilot.engine.kinetics.Trace;

/** A stretch of a step, over which the remainder keeps the value that it had at the start. */
final class Substep {
  final double[] state;
  final InputLevels levels;
  private final Trace trace;

  Substep(
      Mechanism mechanism, double[] c, double[] start, double[] actions, double from, double to) {
    this.levels = new InputLevels(mechanism, c, start, actions, 0.5 * (from + to));
    this.trace =
        mechanism.kinetics.trace(start, levels.inputs, from, to, mechanism.accuracy.tolerance);
    this.state = trace.state();
  }

  /** For each row of weights, the derivatives of the next states' weighted sum. */
  InputLevels.LevelSlopes[] pullBack(double[][] weights) {
    double[][] rows = trace.pullBack(weights);
    var slopes = new InputLevels.LevelSlopes[rows.length];
    for (int row = 0; row < rows.length; row++) {
      slopes[row] = levels.pullBack(rows[row]);
    }
    return slopes;
  }
}
