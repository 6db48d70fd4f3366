package org.feedpilot.engine.validation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.validation.Validation.HarvestError;
import org.feedpilot.engine.validation.Validation.Influence;
import org.feedpilot.engine.validation.Validation.Variable;

/** The conclusions of a validation, as sentences. */
final class ValidationSummary {
  /** An error must be below this share of a baseline's to count as better. */
  private static final double BETTER = 0.95;

  private static final double LEAST_VARIATION = 0.005;
  private static final double LEAST_COVERAGE = 0.75;
  private static final int FEW_BATCHES = 6;

  private ValidationSummary() {}

  static List<String> of(
      List<Variable> variables, List<HarvestError> harvest, List<Influence> actions, int batches) {
    List<String> verdicts = new ArrayList<>();
    String better =
        hours(harvest, h -> h.error() < BETTER * Math.min(h.meanError(), h.lineError()));
    String worse =
        hours(harvest, h -> h.error() >= BETTER * Math.min(h.meanError(), h.lineError()));
    if (!better.isEmpty()) {
      verdicts.add("The harvest forecast beats both baselines at hour " + better + ".");
    }
    if (!worse.isEmpty()) {
      verdicts.add(
          "The harvest forecast is no better than a plain baseline at hour " + worse + ".");
    }
    if (better.isEmpty() && worse.isEmpty()) {
      verdicts.add("Too few batches have a reading at harvest to judge its forecast.");
    }
    String weak = names(variables, v -> v.error() >= BETTER * v.meanError());
    if (!weak.isEmpty()) {
      verdicts.add("The model is no better than the other batches' mean for " + weak + ".");
    }
    String narrow = names(variables, v -> v.coverage() < LEAST_COVERAGE);
    if (!narrow.isEmpty()) {
      verdicts.add(
          "The intervals are too narrow for " + narrow + ": trust them less than they say.");
    }
    for (Influence action : actions) {
      String unseen = "The data cannot show the effect of " + action.name();
      if (action.variation() < LEAST_VARIATION) {
        verdicts.add(unseen + ": it is the same in every batch. Vary it in the next ones.");
      } else if (!(action.errorRatio() < BETTER)) {
        verdicts.add(unseen + ": knowing it improves no forecast. Vary it more, or add batches.");
      }
    }
    if (batches < FEW_BATCHES) {
      verdicts.add("With " + batches + " batches, these figures are themselves rough.");
    }
    return verdicts;
  }

  private static String hours(List<HarvestError> harvest, Predicate<HarvestError> test) {
    return String.join(
        ", ", harvest.stream().filter(test).map(h -> Numbers.text(h.hours())).toList());
  }

  private static String names(List<Variable> variables, Predicate<Variable> test) {
    return String.join(", ", variables.stream().filter(test).map(Variable::name).toList());
  }
}
