package org.feedpilot.engine.hybrid;

import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;

/** All that the batches taught. */
record Fitted(Mechanism mechanism, Posterior posterior, Noise noise) {
  static Fitted of(Bioprocess process, List<Batch> batches, Progress progress) {
    var prior = new Prior(process, batches);
    var mechanism = new Mechanism(process, Ranges.of(process, batches), prior.terms);
    var calibration = Calibration.run(mechanism, prior, batches, progress);
    Posterior posterior = calibration.posterior();
    Posterior reduced = Factors.reduce(mechanism, posterior, Guesses.of(process, batches));
    return new Fitted(
        mechanism, posterior, Noise.learn(mechanism, reduced, calibration.sensors(), batches));
  }

  /** The model for the filter, with the factors that matter for batches fed like these plans. */
  HybridModel model(List<double[][]> plans) {
    return new HybridModel(mechanism, Factors.reduce(mechanism, posterior, plans), noise);
  }

  boolean isCertain() {
    return posterior.root().numCols == 0;
  }
}
