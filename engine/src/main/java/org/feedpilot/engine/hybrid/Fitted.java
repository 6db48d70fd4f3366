package org.feedpilot.engine.hybrid;

import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;

/**
 * All that the batches taught.
 *
 * @param model for the filter, with the factors that matter for batches fed like the guesses
 * @param guesses plans to start a search from, the most trusted first
 * @param findings a sentence for each effect that the batches show and the equations lack
 */
record Fitted(
    Mechanism mechanism,
    Posterior posterior,
    Noise noise,
    HybridModel model,
    List<double[][]> guesses,
    List<String> findings) {
  static Fitted of(Bioprocess process, List<Batch> batches, Progress progress) {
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
    Mechanism mechanism = Pieces.coarsest(fine, posterior, guesses);
    Posterior reduced = Factors.reduce(mechanism, posterior, guesses);
    Noise noise = Noise.learn(mechanism, reduced, calibration.sensors(), batches);
    return new Fitted(
        mechanism,
        posterior,
        noise,
        new HybridModel(mechanism, reduced, noise),
        guesses,
        calibration.findings().sentences());
  }

  /** The model with the factors that matter for batches fed like these plans. */
  HybridModel model(List<double[][]> plans) {
    return new HybridModel(mechanism, Factors.reduce(mechanism, posterior, plans), noise);
  }

  boolean isCertain() {
    return posterior.root().numCols == 0;
  }
}
