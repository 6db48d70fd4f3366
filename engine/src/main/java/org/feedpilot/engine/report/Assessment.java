package org.feedpilot.engine.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.validation.ValidationSummary;
import org.feedpilot.engine.validation.ValidationSummary.CheckOutcome;

/**
 * Whether to use a policy: training's own verdict, weighed against the validation of its model.
 *
 * @param usable whether the advice is to use it, if only for a trial
 * @param gain what the model expects it to gain; empty if there is nothing to compare with
 * @param against the gravest first
 */
public record Assessment(
    boolean usable,
    CheckOutcome validation,
    String advice,
    String gain,
    List<String> against,
    List<String> support) {
  /** A smaller chance of earning less is not worth a sentence. */
  private static final double NOTABLE_CHANCE = 0.05;

  /** A failed validation overrules the verdict, which comes from the same model. */
  public static Assessment of(Policy policy, ValidationSummary checks) {
    Optional<TrainingVerdict> verdict = policy.verdict();
    boolean failed = checks.outcome() == CheckOutcome.FAILED;
    boolean advised = verdict.filter(TrainingVerdict::usable).isPresent();
    String advice =
        failed && (advised || verdict.isEmpty())
            ? "Do not rely on this policy yet: its model does not forecast your batches well enough. Add batches that are fed differently, and train again."
            : verdict
                .map(TrainingVerdict::sentence)
                .orElse("Nothing shows whether this policy would earn more than you do now.");
    List<String> against = new ArrayList<>();
    List<String> support = new ArrayList<>();
    (checks.outcome() == CheckOutcome.PASSED ? support : against).add(checks.outcome().sentence());
    support.addAll(checks.support());
    against.addAll(checks.against());
    verdict.ifPresent(it -> weigh(it, against, support));
    against.addAll(policy.remarks());
    String gain = verdict.map(TrainingVerdict::expectedGain).orElse("");
    return new Assessment(advised && !failed, checks.outcome(), advice, gain, against, support);
  }

  private static void weigh(TrainingVerdict verdict, List<String> against, List<String> support) {
    String usual = verdict.baseline().phrase();
    if (verdict.chanceWorse() >= NOTABLE_CHANCE) {
      against.add(
          "By the model's own account, about %s batches in 100 would earn less than with %s."
              .formatted(Math.round(100 * verdict.chanceWorse()), usual));
    }
    for (String state : verdict.limitsLost()) {
      against.add("It breaks the limit on " + state + " more often than " + usual + " does.");
    }
    for (String state : verdict.limitsWon()) {
      support.add("It keeps the limit on " + state + ", which " + usual + " breaks.");
    }
  }
}
