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
    this.trace = mechanism.kinetics.trace(start, levels.inputs, from, to, mechanism.tolerance);
    this.state = trace.state();
  }

  /** The derivatives of the next states' weighted sum. */
  InputLevels.LevelSlopes pullBack(double[] weights) {
    return levels.pullBack(trace.pullBack(weights));
  }
}
