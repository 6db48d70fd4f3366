package org.feedpilot.engine.hybrid;

import org.feedpilot.engine.kinetics.MeasurementEquation;
import org.feedpilot.engine.numerics.Vectors;

/**
 * A measurement's equation h at one moment, as its sensor shows it: gain h + offset.
 *
 * @param value not a number where the equation has none
 */
public record HybridMeasurement(double value, double[] byState, double[] byCoefficient) {
  static HybridMeasurement of(
      Mechanism mechanism,
      int measurement,
      double[] c,
      double[] state,
      double[] actions,
      double hours) {
    var levels = new InputLevels(mechanism, c, state, actions, hours);
    String name = mechanism.process.measurements().get(measurement).name();
    MeasurementEquation.Value h = mechanism.kinetics.measure(name, state, levels.inputs, hours);
    int gainInput = MechanismInputs.gain(mechanism.process, measurement);
    int offsetInput = MechanismInputs.offset(mechanism.process, measurement);
    double gain = Math.exp(levels.level(gainInput));
    InputLevels.LevelSlopes slopes = levels.pullBack(Vectors.scaled(h.slopes(), gain));
    slopes.byLevel()[gainInput] = gain * h.value();
    slopes.byLevel()[offsetInput] = 1;
    double[] byCoefficient = new double[c.length];
    levels.addByCoefficient(byCoefficient, slopes.byLevel());
    return new HybridMeasurement(
        gain * h.value() + levels.level(offsetInput), slopes.byState(), byCoefficient);
  }

  /** Its total derivative by the coefficients, from that of the states. */
  public double[] carry(double[][] sensitivity) {
    double[] total = byCoefficient.clone();
    Vectors.addRows(total, byState, sensitivity);
    return total;
  }
}
