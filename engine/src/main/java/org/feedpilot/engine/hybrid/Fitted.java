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
record Fitted(
    Mechanism mechanism,
    Posterior posterior,
    Noise noise,
    HybridModel model,
    List<double[][]> guesses,
    TrustRegion trust,
    List<String> findings) {
  /** For a process with kinetics. */
  static Fitted ofKinetics(Bioprocess process, List<Batch> batches, Progress progress) {
    List<double[][]> guesses = Guesses.of(process, batches);
    double[][] expected = Guesses.simulate(process, guesses.get(0));
    Ranges ranges = Ranges.of(process, batches, expected);
    List<Remainder.Effect> effects =
        Remainder.of(process, batches, new Directions(process, ranges, guesses.get(0), expected));
    int pieces = effects.isEmpty() ? 1 : Pieces.finest(process.grid());
    var fine =
        new Mechanism(process, ranges, new Prior(process, effects, batches.size()).terms, pieces);
    var calibration = Calibration.run(fine, effects, batches, progress);
    Posterior posterior = calibration.posterior();
    return of(
        Pieces.coarsest(fine, posterior, guesses),
        posterior,
        calibration.sensors(),
        batches,
        guesses,
        TrustRegion.unlimited(process),
        calibration.findings().sentences());
  }

  /** For a process with only a balance. */
  static Fitted ofBalance(Bioprocess told, List<Batch> batches, Progress progress) {
    RateLaws laws = RateLaws.of(told, batches);
    Bioprocess process = told.withKinetics(laws.kinetics());
    var mechanism =
        new Mechanism(
            process,
            Ranges.of(process, batches, new double[][] {laws.sizes()}),
            new Prior(process, List.of(), 1).terms,
            1,
            Optional.of(
                new Superstructure(told, laws.candidates().keySet(), laws.specificRates())));
    var calibration = new SparseCalibration(mechanism, laws.candidates(), batches, progress);
    return of(
        mechanism,
        calibration.posterior(),
        calibration.sensors(),
        batches,
        Guesses.candidates(process, batches),
        TrustRegion.of(process, batches, calibration.peaks()),
        laws.notes());
  }

  private static Fitted of(
      Mechanism mechanism,
      Posterior posterior,
      Sensors sensors,
      List<Batch> batches,
      List<double[][]> guesses,
      TrustRegion trust,
      List<String> findings) {
    Posterior reduced = Factors.reduce(mechanism, posterior, guesses);
    Noise noise = Noise.learn(mechanism, reduced, sensors, batches);
    var model = new HybridModel(mechanism, reduced, noise);
    return new Fitted(mechanism, posterior, noise, model, guesses, trust, findings);
  }

  /** The model with the factors that matter for batches fed like these plans. */
  HybridModel model(List<double[][]> plans) {
    return new HybridModel(mechanism, Factors.reduce(mechanism, posterior, plans), noise);
  }

  boolean isCertain() {
    return posterior.root().numCols == 0;
  }
}
