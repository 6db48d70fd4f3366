package org.feedpilot.cli.workbench;

import java.util.Map;
import org.feedpilot.agent.web.JsonFields;

/**
 * A number that the user is asked for.
 *
 * @param key where it goes in the process file, as in "vessel.capacity"
 * @param suggested what the draft has there, or NaN
 */
record Question(
    Topic topic, String key, String label, String unit, Need need, double suggested, String hint) {
  enum Topic {
    CONTENTS,
    PRICES,
    OPERATION,
    LIMITS
  }

  /** Whether it must be answered, and whether 0 is an answer. */
  enum Need {
    POSITIVE,
    NOT_NEGATIVE,
    OPTIONAL
  }

  /** It holds the unit, so an answer lapses when a correction changes that. */
  String id() {
    return key + " in " + unit;
  }

  boolean isAnswered(Map<String, Double> answers) {
    return need == Need.OPTIONAL || answers.containsKey(id());
  }

  /** An optional question shows its suggestion only until the user has first answered. */
  JsonFields fields(Map<String, Double> answers) {
    double fallback = need == Need.OPTIONAL && !answers.isEmpty() ? Double.NaN : suggested;
    return new JsonFields()
        .with("id", id())
        .with("section", topic)
        .with("label", label)
        .with("unit", unit)
        .with("hint", hint)
        .with("value", answers.getOrDefault(id(), fallback))
        .with("required", need != Need.OPTIONAL)
        .with("positive", need == Need.POSITIVE);
  }
}
