package org.feedpilot.engine.hybrid;

import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.balance.RateLaws;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;

/**
 * All that the batches taught.
 *
 * @param model for the filter, with the factors that matter for batches fed like the guesses
 * @param guesses plans to start a search from, the most trusted first
 * @param findings sentences on what the batches show and the equations lack, or cannot show
 */
record HybridPosterior(
    Mechanism mechanism,
    CoefficientPosterior posterior,
    NoiseModel noise,
    HybridModel model,
    List<double[][]> guesses,
    TrustRegion trust,
    List<String> findings) {
  /** For a process with kinetics. */
  static HybridPosterior ofKinetics(Bioprocess process, List<Batch> batches, Progress progress) {
    List<double[][]> guesses = InitialPlans.of(process, batches);
    double[][] expected = InitialPlans.simulate(process, guesses.get(0));
    StateScales ranges = StateScales.of(process, batches, expected);
    List<Remainder.Effect> effects =
        Remainder.of(process, batches, new InhibitionDirections(process, ranges, guesses.get(0), expected));
    int pieces = effects.isEmpty() ? 1 : SubstepCount.finest(process.grid());
    var fine =
        new Mechanism(process, ranges, new CoefficientPrior(process, effects, batches.size()).terms, pieces);
    var calibration = KineticsCalibration.run(fine, effects, batches, progress);
    CoefficientPosterior posterior = calibration.posterior();
    return of(
        SubstepCount.coarsest(fine, posterior, guesses),
        posterior,
        calibration.sensors(),
        batches,
        guesses,
        TrustRegion.unlimited(process),
        calibration.findings().sentences());
  }

  /** For a process with only a balance. */
  static HybridPosterior ofBalance(Bioprocess told, List<Batch> batches, Progress progress) {
    RateLaws laws = RateLaws.of(told, batches);
    Bioprocess process = told.withKinetics(laws.kinetics());
    var mechanism =
        new Mechanism(
            process,
            StateScales.of(process, batches, new double[][] {laws.sizes()}),
            new CoefficientPrior(process, List.of(), 1).terms,
            1,
            Optional.of(
                new Superstructure(told, laws.candidates().keySet(), laws.specificRates())));
    var calibration = new SparseCalibration(mechanism, laws.candidates(), batches, progress);
    return of(
        mechanism,
        calibration.posterior(),
        calibration.sensors(),
        batches,
        InitialPlans.candidates(process, batches),
        TrustRegion.of(process, batches, calibration.peaks()),
        laws.notes());
  }

  private static HybridPosterior of(
      Mechanism mechanism,
      CoefficientPosterior posterior,
      SensorNoise sensors,
      List<Batch> batches,
      List<double[][]> guesses,
      TrustRegion trust,
      List<String> findings) {
    CoefficientPosterior reduced = PosteriorReduction.reduce(mechanism, posterior, guesses);
    NoiseModel noise = NoiseModel.learn(mechanism, reduced, sensors, batches);
    var model = new HybridModel(mechanism, reduced, noise);
    return new HybridPosterior(mechanism, posterior, noise, model, guesses, trust, findings);
  }

  /** The model with the factors that matter for batches fed like these plans. */
  HybridModel model(List<double[][]> plans) {
    return new HybridModel(mechanism, PosteriorReduction.reduce(mechanism, posterior, plans), noise);
  }

  boolean isCertain() {
    return posterior.root().numCols == 0;
  }
}
