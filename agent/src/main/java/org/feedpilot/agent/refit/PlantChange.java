package org.feedpilot.agent.refit;

import static java.util.stream.Collectors.averagingDouble;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.policy.Policy;

/**
 * A change point: the plant behaves differently from this batch on.
 *
 * @param evidence the evidence for it, as the end of a sentence
 */
record PlantChange(String batch, String evidence) {
  /**
   * The log Bayes factor that counts as a change. A new policy also raises the errors, by leaving
   * the training region, but other parameters seldom improve the fit by this much then.
   */
  private static final double MIN_LOG_BAYES_FACTOR = 20;

  /**
   * A change raises a network's mean z² at least this many times, and by this many of its own sd.
   */
  private static final double MIN_RATIO = 1.3;

  private static final double MIN_Z_SCORE = 3;

  /**
   * A model fits its own batches better than it will new ones, so its usual mean z² has this floor.
   */
  private static final double MIN_BASELINE = 0.8;

  /**
   * Looks for a run of batches, up to the latest, that the policy has not learnt from and that are
   * unlike those it has. An outlier that is followed by a normal batch is not a change.
   */
  static Optional<PlantChange> find(Policy policy, List<Batch> batches) {
    Predicate<Batch> learnt = batch -> policy.provenance().batches().contains(batch.id());
    List<Batch> known = batches.stream().filter(learnt).toList();
    if (known.isEmpty()) {
      return Optional.empty();
    }
    Function<Batch, Optional<String>> test =
        policy.model() instanceof HybridModel hybrid
            ? byOtherParameters(hybrid)
            : byLargerErrors(policy.model(), known);
    Optional<PlantChange> change = Optional.empty();
    for (int i = batches.size() - 1; !learnt.test(batches.get(i)); i--) {
      Optional<String> evidence = test.apply(batches.get(i));
      if (evidence.isEmpty()) {
        break;
      }
      change = Optional.of(new PlantChange(batches.get(i).id(), evidence.get()));
    }
    return change;
  }

  /** The Bayes factor of a plant whose parameters may have moved, against the plant as learnt. */
  private static Function<Batch, Optional<String>> byOtherParameters(HybridModel model) {
    Model changed = model.reopened();
    return batch -> {
      double gain = logLikelihood(changed, batch) - logLikelihood(model, batch);
      return gain > MIN_LOG_BAYES_FACTOR
          ? Optional.of("other rates and yields explain the readings far better")
          : Optional.empty();
    };
  }

  private static double logLikelihood(Model model, Batch batch) {
    return Estimator.of(model, batch).at(model.process().grid().end()).logLikelihood();
  }

  /** A network has no prior to widen, so its errors are compared with its usual ones. */
  private static Function<Batch, Optional<String>> byLargerErrors(Model model, List<Batch> known) {
    double usual =
        known.stream().collect(averagingDouble(b -> InnovationStatistic.of(model, b).mean()));
    double baseline = Math.max(MIN_BASELINE, usual);
    return batch -> {
      InnovationStatistic innovations = InnovationStatistic.of(model, batch);
      double ratio = innovations.mean() / baseline;
      // The mean of n squared normals has a variance of 2 / n.
      return ratio > Math.max(MIN_RATIO, 1 + MIN_Z_SCORE * Math.sqrt(2.0 / innovations.readings()))
          ? Optional.of(
              "the active model misses the readings by "
                  + Numbers.text(Math.sqrt(ratio), 2)
                  + " times as much as usual")
          : Optional.empty();
    };
  }

  String text() {
    return "From batch " + Documents.printable(batch) + " on, " + evidence + ".";
  }
}
