package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;

/** A culture's measurements. Each is read at every moment, unless it has no equation. */
final class Analysers {
  /** A running total is integrated by the midpoint rule, in so many parts of a step. */
  private static final int PARTS = 32;

  private static final int RATE = 0;
  private static final int READING = 1;

  private final Bioprocess process;
  private final Kinetics kinetics;
  private final Variation variation;
  private final long seed;
  private final double[] totals;

  Analysers(Bioprocess process, Variation variation, long seed) {
    this.process = process;
    this.kinetics = process.kinetics().orElseThrow();
    this.variation = variation;
    this.seed = seed;
    this.totals = new double[process.measurements().size()];
  }

  /** Adds to the totals, within one step. Their relative noise is on each step's rate. */
  void accumulate(double[] start, double[] inputs, double from, double to) {
    if (process.measurements().stream().noneMatch(Measurement::cumulative)) {
      return;
    }
    int step = process.grid().stepAt(from);
    double[] z = Seeds.normals(Seeds.stream(seed, RATE, step), totals.length);
    int parts = (int) Math.ceil(PARTS * (to - from) / process.grid().duration(step));
    double length = (to - from) / parts;
    double[] state = start;
    for (int part = 0; part < parts; part++) {
      double middle = from + (part + 0.5) * length;
      state =
          kinetics.advance(state, inputs, Math.max(from, middle - length), middle, Kinetics.FINE);
      for (int k = 0; k < totals.length; k++) {
        totals[k] += length * value(k, state, inputs, middle) * (1 + noise(k).relative() * z[k]);
      }
    }
  }

  double[] read(double[] state, double[] inputs, double hours) {
    double[] readings = new double[totals.length];
    for (int k = 0; k < readings.length; k++) {
      double[] z = Seeds.normals(Seeds.stream(seed, READING, k, Math.round(hours * 1e6)), 2);
      Measurement measurement = process.measurements().get(k);
      double shown =
          measurement.cumulative()
              ? totals[k]
              : value(k, state, inputs, hours) * (1 + noise(k).relative() * z[0]);
      readings[k] =
          kinetics.explains(measurement.name()) && Double.isFinite(shown)
              ? shown + noise(k).absolute() * z[1]
              : Double.NaN;
    }
    return readings;
  }

  private double value(int k, double[] state, double[] inputs, double hours) {
    String name = process.measurements().get(k).name();
    return kinetics.explains(name)
        ? kinetics.measure(name, state, inputs, hours).value()
        : Double.NaN;
  }

  private Variation.AssayModel noise(int k) {
    return variation.assay(process.measurements().get(k).name());
  }
}
