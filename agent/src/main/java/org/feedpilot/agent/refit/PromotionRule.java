package org.feedpilot.agent.refit;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What a candidate must show to be promoted without a person.
 *
 * @param minGain the least expected gain, as a share of the incumbent's expected reward
 * @param maxChanceWorse the highest chance of earning less in a batch
 */
record PromotionRule(double minGain, double maxChanceWorse) {
  /** Standard errors that a difference must exceed to be significant. */
  private static final double MIN_Z_SCORE = 2;

  PromotionCheck check(String against, PolicyComparison comparison, Bioprocess process) {
    List<String> objections = new ArrayList<>();
    double wanted = minGain * Math.abs(comparison.incumbent().mean());
    if (!(comparison.gain() - MIN_Z_SCORE * comparison.error() > wanted)) {
      objections.add("The gain may be less than " + percent(minGain) + " of a batch's profit.");
    }
    if (comparison.chanceWorse() > maxChanceWorse) {
      objections.add("The chance of being worse is above " + percent(maxChanceWorse) + ".");
    }
    int draws = comparison.challenger().rewards().length;
    for (var breach : comparison.challenger().breaches().entrySet()) {
      double share = breach.getValue();
      double before = comparison.incumbent().breaches().getOrDefault(breach.getKey(), 0.0);
      double allowed = Math.max(before, 1 - process.confidence());
      if (share > allowed + MIN_Z_SCORE * Math.sqrt(allowed * (1 - allowed) / draws)) {
        objections.add(
            "It takes %s beyond its limits in %s of batches, against %s."
                .formatted(breach.getKey(), percent(share), percent(before)));
      }
    }
    return new PromotionCheck(against, comparison, objections);
  }

  private static String percent(double share) {
    return Numbers.text(100 * share, 3) + "%";
  }
}
