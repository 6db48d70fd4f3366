package org.feedpilot.agent.refit;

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
 * The plant is another from this batch on.
 *
 * @param evidence why that is thought, as the end of a sentence
 */
record PlantChange(String batch, String evidence) {
  /**
   * The log likelihood by which a changed plant must beat the old one. A model that a new policy
   * has taken somewhere new also misses, but other parameters seldom mend that by so much.
   */
  private static final double CONVINCING = 20;

  /**
   * A change raises a network's mean z² at least this many times, and by this many of its own sd.
   */
  private static final double LEAST_RATIO = 1.3;

  private static final double SURE = 3;

  /** A model fits its own batches better than it will new ones, so less than this is flattery. */
  private static final double LEAST_USUAL = 0.8;

  /**
   * Looks for a run of batches, up to the latest, that the policy has not learnt from and that are
   * unlike those it has. An odd batch with a normal one after it is none.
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
      return gain > CONVINCING
          ? Optional.of(
              "other parameters explain the readings better, by "
                  + Numbers.text(gain, 2)
                  + " in log likelihood")
          : Optional.empty();
    };
  }

  private static double logLikelihood(Model model, Batch batch) {
    return Estimator.of(model, batch).at(model.process().grid().end()).logLikelihood();
  }

  /** A network has no parameters to reopen, so its errors are compared with its usual ones. */
  private static Function<Batch, Optional<String>> byLargerErrors(Model model, List<Batch> known) {
    double usual =
        Math.max(
            LEAST_USUAL,
            known.stream()
                .mapToDouble(b -> InnovationStatistic.of(model, b).mean())
                .average()
                .orElseThrow());
    return batch -> {
      InnovationStatistic surprise = InnovationStatistic.of(model, batch);
      double ratio = surprise.mean() / usual;
      // The mean of n squared normals has a variance of 2 / n.
      return ratio > Math.max(LEAST_RATIO, 1 + SURE * Math.sqrt(2.0 / surprise.readings()))
          ? Optional.of(
              "the active model's squared errors are "
                  + Numbers.text(ratio, 2)
                  + " times their usual size")
          : Optional.empty();
    };
  }

  String text() {
    return "From batch " + Documents.printable(batch) + " on, " + evidence + ".";
  }
}
