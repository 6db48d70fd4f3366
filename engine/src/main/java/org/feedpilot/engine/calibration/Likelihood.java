package org.feedpilot.engine.calibration;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.BatchFit.Relaxation;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.numerics.Matrices;

/** The batches' samples against the mechanism, with the sensors' noise as it is now believed. */
final class Likelihood {
  final List<BatchFit> fits;

  private final CoefficientPrior prior;
  private final SensorNoise stated;
  private SensorNoise sensors;
  private double[] inflation;

  Likelihood(Mechanism mechanism, CoefficientPrior prior, List<Batch> batches) {
    this.prior = prior;
    this.fits = batches.stream().map(batch -> new BatchFit(mechanism, batch)).toList();
    this.stated = SensorNoise.stated(mechanism.process, mechanism.scales);
    this.sensors = stated;
    this.inflation = ResidualAutocorrelation.inflation(List.of(), stated);
  }

  private Likelihood(Likelihood original, List<BatchFit> fits) {
    this.prior = original.prior;
    this.fits = fits;
    this.stated = original.stated;
    this.sensors = original.sensors;
    this.inflation = original.inflation;
  }

  /** The same with fresh noise added to every sample. */
  Likelihood perturbed(UniformRandomProvider random) {
    return new Likelihood(this, fits.stream().map(fit -> fit.perturbed(random)).toList());
  }

  /** One that can be revised without changing this one. */
  Likelihood copy() {
    return new Likelihood(this, fits.stream().map(BatchFit::copy).toList());
  }

  void takeSensors(Likelihood other) {
    sensors = other.sensors;
    inflation = other.inflation;
  }

  /** The scatter of the readings about the fit. */
  SensorNoise sensors() {
    return sensors;
  }

  /** Each batch's normal matrix. It sets the terms on which {@link #cost} is judged. */
  List<DMatrixRMaj> normals(Unknowns at, Relaxation relaxation) {
    try {
      return linearise(at, relaxation);
    } catch (DivergenceException diverged) {
      // A dead sensor can nudge a state to where the equations have no value.
      return linearise(at, new Relaxation(relaxation.inflation(), 0));
    }
  }

  /** The same as normal equations, with the priors. */
  NormalEquations equations(Unknowns at, Relaxation relaxation) {
    return new NormalEquations(prior, at, normals(at, relaxation));
  }

  private List<DMatrixRMaj> linearise(Unknowns at, Relaxation relaxation) {
    SensorNoise weighed = sensors.times(inflation);
    return eachBatch(
        b -> Matrices.gram(fits.get(b).linearise(prior.coefficients(at, b), weighed, relaxation)));
  }

  /** The misfit, with the prior's cost of each batch's deviations. */
  double cost(Unknowns at) {
    return eachBatch(
            b ->
                fits.get(b).cost(prior.coefficients(at, b))
                    + prior.batch.cost(at.deviations().get(b)))
        .stream()
        .mapToDouble(Double::doubleValue)
        .sum();
  }

  /** What {@link #cost} leaves out, and which differs where the noise does. */
  double normaliser() {
    return fits.stream().mapToDouble(BatchFit::logSds).sum() + fits.size() * prior.batch.logSds();
  }

  /** The highest that each state gets in any batch, for a plant with these coefficients. */
  double[] peaks(double[] c) {
    double[] peaks = new double[fits.get(0).start.length];
    fits.forEach(fit -> fit.updatePeaks(peaks, c));
    return peaks;
  }

  /** From the last residuals, which so many fitted coefficients have made smaller. */
  void reviseSensors(double used) {
    double readings = fits.stream().mapToInt(fit -> fit.samples.size()).sum();
    for (int i = 0; i < 3; i++) {
      sensors =
          RobustLoss.revised(
              sensors,
              stated,
              fits,
              readings / Math.max(readings - used, Math.max(1, readings / 4)));
    }
    inflation = ResidualAutocorrelation.inflation(fits, sensors);
  }

  private <T> List<T> eachBatch(IntFunction<T> work) {
    return IntStream.range(0, fits.size()).parallel().mapToObj(work).toList();
  }
}
