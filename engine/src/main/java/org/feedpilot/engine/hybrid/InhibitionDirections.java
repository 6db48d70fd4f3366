package org.feedpilot.engine.hybrid;

import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * Which way each parameter or named rate slows its reaction: most by falling, and one that divides
 * by rising. Nearly stopping a reaction changes the equations less than making it many times as
 * fast. For a saturation constant, which can hasten its reaction only so far, the answer may be
 * wrong.
 *
 * @param plan the actions of the batch on which that is tried
 * @param states that batch's states
 */
public record InhibitionDirections(
    Bioprocess process, StateScales scales, double[][] plan, double[][] states) {
  private static final double MANY = 20;

  /** This share of a step is too short for a hastened reaction to use its substrate up. */
  private static final double MOMENT = 1e-3;

  /** 1 if raising this input of the kinetics slows its reaction, and -1 if lowering it does. */
  int slowing(int input) {
    return change(input, MANY) < change(input, 1 / MANY) ? 1 : -1;
  }

  private double change(int input, double factor) {
    double change = 0;
    try {
      for (int t = 0; t < plan.length; t++) {
        double[] usual = afterAMoment(t, input, 1);
        double[] changed = afterAMoment(t, input, factor);
        for (int i = 0; i < usual.length; i++) {
          change += Math.abs(changed[i] - usual[i]) / scales.size()[i];
        }
      }
    } catch (DivergenceException e) {
      return Double.POSITIVE_INFINITY;
    }
    return change;
  }

  private double[] afterAMoment(int step, int input, double factor) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    Grid grid = process.grid();
    double[] inputs = kinetics.inputs(plan[step]);
    inputs[input] *= factor;
    double from = grid.time(step);
    return kinetics.advance(
        states[step], inputs, from, from + MOMENT * grid.duration(step), Kinetics.COARSE);
  }
}
