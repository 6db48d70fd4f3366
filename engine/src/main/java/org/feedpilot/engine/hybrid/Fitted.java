package org.feedpilot.engine.hybrid;

import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;

/**
 * All that the batches taught.
 *
 * @param processNoise how far a state wanders at random over a whole batch, as a share
 */
record Fitted(Mechanism mechanism, Posterior posterior, double processNoise) {
  private static final double LEAST_NOISE = 0.2;
  private static final int MOST_REPLAYED = 12;

  static Fitted of(Bioprocess process, List<Batch> batches, Progress progress) {
    var prior = new Prior(process, batches);
    var mechanism = new Mechanism(process, Ranges.of(process, batches), prior.terms);
    Posterior posterior = Calibration.fit(mechanism, prior, batches, progress);
    double least = LEAST_NOISE * process.kinetics().orElseThrow().remainder();
    var quiet = new Fitted(mechanism, posterior, least);
    Posterior reduced = quiet.reduced(Guesses.of(process, batches));
    // The noise under which the filter best foresees the past batches' readings.
    double[] candidates = DoubleStream.iterate(least, noise -> 2 * noise).limit(5).toArray();
    double[] likelihoods =
        DoubleStream.of(candidates)
            .parallel()
            .map(noise -> logLikelihood(new HybridModel(mechanism, reduced, noise), batches))
            .toArray();
    int best =
        IntStream.range(0, candidates.length)
            .boxed()
            .max(Comparator.comparingDouble(k -> likelihoods[k] - k))
            .orElseThrow();
    return new Fitted(mechanism, posterior, candidates[best]);
  }

  private static double logLikelihood(HybridModel model, List<Batch> batches) {
    return batches.subList(Math.max(0, batches.size() - MOST_REPLAYED), batches.size()).stream()
        .mapToDouble(
            batch -> Estimator.of(model, batch).at(model.process().grid().end()).logLikelihood())
        .sum();
  }

  /** The model for the filter, with the factors that matter for batches fed like these plans. */
  HybridModel model(List<double[][]> plans) {
    return new HybridModel(mechanism, reduced(plans), processNoise);
  }

  boolean isCertain() {
    return posterior.root().numCols == 0;
  }

  private Posterior reduced(List<double[][]> plans) {
    return new Posterior(
        posterior.mean(),
        Factors.of(mechanism, posterior, plans),
        posterior.plantSd(),
        posterior.batchSd(),
        posterior.start(),
        posterior.sensors());
  }
}
