package org.feedpilot.engine.calibration;

import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.numerics.Vectors;

/**
 * What calibration solves for, or a step in it.
 *
 * @param plant the plant's coefficients, in the order of {@link CoefficientPrior#plant}
 * @param omitted the part of each that is owed to effects that the equations omit
 * @param deviations each batch's own, in the order of {@link CoefficientPrior#batch}
 */
record Unknowns(double[] plant, double[] omitted, List<double[]> deviations) {
  static Unknowns zero(CoefficientPrior prior, int batches) {
    return new Unknowns(
        new double[prior.plant.size()],
        new double[prior.plant.size()],
        IntStream.range(0, batches).mapToObj(b -> new double[prior.batch.size()]).toList());
  }

  Unknowns moved(Unknowns step, double length) {
    return new Unknowns(
        Vectors.plus(plant, length, step.plant),
        Vectors.plus(omitted, length, step.omitted),
        IntStream.range(0, deviations.size())
            .mapToObj(b -> Vectors.plus(deviations.get(b), length, step.deviations.get(b)))
            .toList());
  }

  /** The part of the plant's coefficients that their own priors must account for. */
  double[] ordinary() {
    return Vectors.plus(plant, -1, omitted);
  }
}
