package org.feedpilot.agent.refit;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;

/**
 * A comparison with another version, and the promotion rule's objections to it.
 *
 * @param against the incumbent's name
 * @param objections why the rule would not promote the challenger; none if it would
 */
public record PromotionCheck(String against, PolicyComparison comparison, List<String> objections) {
  /** The figures in a sentence. */
  public String summary() {
    return String.format(
        Locale.ROOT,
        "Expected gain over %s: %s a batch (%s to %s in 9 batches of 10), with a %.0f%% chance of being worse.",
        against,
        Numbers.text(comparison.gain(), 3),
        Numbers.text(comparison.low(), 3),
        Numbers.text(comparison.high(), 3),
        100 * comparison.chanceWorse());
  }

  Map<String, Object> fields() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("against", against);
    fields.put("objections", objections);
    fields.put("challenger", comparison.challenger());
    fields.put("incumbent", comparison.incumbent());
    return fields;
  }

  static PromotionCheck read(Node node) {
    return new PromotionCheck(
        node.get("against").text(),
        new PolicyComparison(side(node.get("challenger")), side(node.get("incumbent"))),
        JsonValues.texts(node.get("objections")));
  }

  private static PolicyComparison.Side side(Node node) {
    return new PolicyComparison.Side(
        node.get("rewards").numbers(), JsonValues.numbers(node.get("breaches")));
  }
}
