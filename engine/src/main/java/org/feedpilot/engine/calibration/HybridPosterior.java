package org.feedpilot.engine.calibration;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.feedpilot.engine.balance.RateLaws;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.Accuracy;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.InhibitionDirections;
import org.feedpilot.engine.hybrid.InitialPlans;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.NoiseModel;
import org.feedpilot.engine.hybrid.Remainder;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.hybrid.StateScales;
import org.feedpilot.engine.hybrid.Superstructure;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Posterior;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.SampledPlant;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What the batches show of a process with kinetics or a balance.
 *
 * @param model for the filter, with the factors that matter for batches fed like the plans
 * @param plans to start a search from, the usual feed first
 * @param peaks where rates were learnt, the highest that each state got in the batches; else empty
 * @param notes what the user should know of the fit
 */
public record HybridPosterior(
    Mechanism mechanism,
    CoefficientPosterior coefficients,
    NoiseModel noise,
    HybridModel model,
    List<double[][]> plans,
    double[] peaks,
    List<String> notes)
    implements Posterior {

  /** Calibrates the process's kinetics or, if it has none, learns rates from its balance. */
  public static HybridPosterior calibrate(
      Bioprocess process, List<Batch> batches, Progress progress) {
    if (process.kinetics().isEmpty() && process.balance().isEmpty()) {
      throw new InputException(
          "The hybrid method needs equations, and the process "
              + process.name()
              + " has none. Add kinetics or a balance to its file, or use --method dbn.");
    }
    return calibrate(MeasurementSelection.of(process, batches), batches, progress);
  }

  /** A calibration, before the noise is split into its kinds. */
  private record Fit(
      Mechanism mechanism,
      CoefficientPosterior posterior,
      SensorNoise scatter,
      List<double[][]> plans,
      double[] peaks,
      List<String> notes) {}

  private static HybridPosterior calibrate(
      MeasurementSelection measurements, List<Batch> batches, Progress progress) {
    Bioprocess process = measurements.process();
    Fit fit =
        process.kinetics().isPresent()
            ? ofKinetics(process, measurements.scales(), batches, progress)
            : ofBalance(process, measurements.scales(), batches, progress);
    Mechanism quick = fit.mechanism.atMost(Accuracy.MIDPOINT);
    CoefficientPosterior reduced = PosteriorReduction.reduce(quick, fit.posterior, fit.plans);
    var estimation = new NoiseEstimation(quick, reduced);
    NoiseModel noise = estimation.estimate(fit.scatter, batches);
    return measurements
        .revised(fit.scatter, k -> estimation.benefit(noise, k, batches))
        .map(fewer -> calibrate(fewer, batches, progress))
        .orElseGet(
            () ->
                new HybridPosterior(
                    fit.mechanism,
                    fit.posterior,
                    noise,
                    new HybridModel(fit.mechanism, reduced, noise),
                    fit.plans,
                    fit.peaks,
                    Stream.concat(
                            fit.notes.stream(),
                            measurements.sentences(fit.scatter, batches).stream())
                        .toList()));
  }

  private static Fit ofKinetics(
      Bioprocess process,
      Map<Integer, MeasurementScale> measurements,
      List<Batch> batches,
      Progress progress) {
    List<double[][]> plans = InitialPlans.of(process, batches);
    double[][] expected = InitialPlans.simulate(process, plans.get(0));
    StateScales scales = StateScales.of(process, batches, expected).with(measurements);
    List<Remainder.Effect> effects =
        Remainder.of(
            process, batches, new InhibitionDirections(process, scales, plans.get(0), expected));
    int substeps = effects.isEmpty() ? 1 : SubstepCount.finest(process.grid());
    var fine =
        new Mechanism(
            process,
            scales,
            new CoefficientPrior(process, effects, scales.measurements(), batches.size()).terms,
            substeps,
            MeanBatch.samples(process, batches),
            Optional.empty());
    var calibration = KineticsCalibration.run(fine, effects, batches, plans, progress);
    CoefficientPosterior posterior = calibration.posterior();
    return new Fit(
        SubstepCount.coarsest(fine, posterior.mean(), posterior.start().mean(), plans),
        posterior,
        calibration.sensors(),
        plans,
        new double[0],
        calibration.findings().sentences());
  }

  private static Fit ofBalance(
      Bioprocess original,
      Map<Integer, MeasurementScale> measurements,
      List<Batch> batches,
      Progress progress) {
    RateLaws laws = RateLaws.of(original, batches, measurements);
    Bioprocess process = original.withKinetics(laws.kinetics());
    var mechanism =
        new Mechanism(
            process,
            StateScales.of(process, batches, new double[][] {laws.sizes()}).with(measurements),
            new CoefficientPrior(process, List.of(), 1).terms,
            1,
            MeanBatch.samples(process, batches),
            Optional.of(
                new Superstructure(original, laws.candidates().keySet(), laws.specificRates())));
    var calibration = new SparseCalibration(mechanism, laws.candidates(), batches, progress);
    return new Fit(
        mechanism,
        calibration.posterior(),
        calibration.sensors(),
        InitialPlans.candidates(process, batches),
        calibration.peaks(),
        laws.notes());
  }

  /**
   * The same for planning, where the plants differ by far more than a rough integration's error.
   */
  public HybridPosterior rough() {
    Mechanism rough = isCertain() ? mechanism : mechanism.atMost(Accuracy.ROUGH);
    return new HybridPosterior(rough, coefficients, noise, model.on(rough), plans, peaks, notes);
  }

  @Override
  public HybridModel model(List<double[][]> feeds) {
    return new HybridModel(
        mechanism, PosteriorReduction.reduce(mechanism, coefficients, feeds), noise);
  }

  @Override
  public double[] sizes() {
    return mechanism.scales.size();
  }

  @Override
  public boolean isCertain() {
    return coefficients.root().numCols == 0;
  }

  /** Starts are log-normal. */
  @Override
  public SampledPlant draw(int index, IntFunction<double[]> normals) {
    double[] c = coefficients.coefficients(index, normals.apply(coefficients.root().numCols));
    Gaussian expected = coefficients.start();
    double[] start = normals.apply(expected.mean().length);
    for (int i = 0; i < start.length; i++) {
      double mean = expected.mean()[i];
      start[i] =
          mean == 0 ? 0 : mean * Math.exp(start[i] * Math.min(1, expected.sd(i) / Math.abs(mean)));
    }
    return model.plant(c, start);
  }

  /** A sentence for each parameter that is further from the file's value than it should be. */
  public List<String> outliers() {
    return model.calibrated().stream()
        .filter(
            p ->
                CoefficientPrior.isOutlying(
                    Math.log(p.after() / p.before()), p.uncertaintyBefore()))
        .map(
            p ->
                "The batches put %s at %s, far from the file's %s. Check its value and its unit."
                    .formatted(p.name(), Numbers.text(p.after(), 3), Numbers.text(p.before())))
        .toList();
  }
}
