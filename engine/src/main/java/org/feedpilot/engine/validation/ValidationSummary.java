package org.feedpilot.engine.validation;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.validation.Validation.HarvestError;
import org.feedpilot.engine.validation.Validation.Influence;
import org.feedpilot.engine.validation.Validation.Variable;

/**
 * The conclusions of a validation, in words that need no statistics.
 *
 * @param support what speaks for the model
 * @param against what speaks against it, the gravest first
 */
public record ValidationSummary(CheckOutcome outcome, List<String> support, List<String> against) {
  /** An error must be below this share of a baseline's to count as better. */
  private static final double BETTER = 0.95;

  private static final double LEAST_VARIATION = 0.005;
  private static final double LEAST_COVERAGE = 0.75;
  private static final int FEW_BATCHES = 6;

  /**
   * A model fails if a baseline forecasts the harvest as well at most of the hours tested, or if
   * knowing the actions improves no forecast. A policy's expected gain rests on both.
   */
  public enum CheckOutcome {
    PASSED("The model passed its check on batches that it had not seen."),
    FAILED("The model failed its check on batches that it had not seen."),
    UNCHECKED("The model's harvest forecast has not been checked on a batch that it did not see.");

    private final String sentence;

    CheckOutcome(String sentence) {
      this.sentence = sentence;
    }

    public String sentence() {
      return sentence;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** For a model that could not be validated, and why. */
  public static ValidationSummary unchecked(String why) {
    return new ValidationSummary(CheckOutcome.UNCHECKED, List.of(), List.of(why));
  }

  public static ValidationSummary of(Validation result) {
    return of(result.variables(), result.harvest(), result.actions(), result.batches());
  }

  static ValidationSummary of(
      List<Variable> variables, List<HarvestError> harvest, List<Influence> actions, int batches) {
    List<HarvestError> better = harvest.stream().filter(h -> h.error() < toBeat(h)).toList();
    List<HarvestError> worse = harvest.stream().filter(h -> h.error() >= toBeat(h)).toList();
    List<String> support = new ArrayList<>();
    List<String> against = new ArrayList<>();
    if (!better.isEmpty()) {
      support.add(
          "Made at "
              + hours(better)
              + ", the harvest forecast beats a simple guess from the other batches.");
    }
    if (!worse.isEmpty()) {
      against.add(
          "Made at "
              + hours(worse)
              + ", the harvest forecast is no better than a simple guess from the other batches.");
    }
    boolean judged = !better.isEmpty() || !worse.isEmpty();
    if (!judged) {
      against.add("Too few batches have a reading at harvest to judge its forecast.");
    }
    for (Influence action : actions) {
      String unseen = "The data cannot show the effect of " + action.name();
      if (action.variation() < LEAST_VARIATION) {
        against.add(unseen + ": it is the same in every batch. Vary it in the next ones.");
      } else if (!shows(action)) {
        against.add(unseen + ": knowing it improves no forecast. Vary it more, or add batches.");
      }
    }
    String weak = names(variables, v -> v.error() >= BETTER * v.meanError());
    if (!weak.isEmpty()) {
      against.add(
          "The model forecasts " + weak + " no better than the average of the other batches.");
    }
    String narrow = names(variables, v -> v.coverage() < LEAST_COVERAGE);
    if (!narrow.isEmpty()) {
      against.add(
          "The model is too sure of "
              + narrow
              + ": readings often fall outside the range that it gives.");
    }
    if (batches < FEW_BATCHES) {
      against.add("With " + batches + " batches, this check is itself rough.");
    }
    boolean failed =
        worse.size() > better.size() || actions.stream().noneMatch(ValidationSummary::shows);
    CheckOutcome outcome =
        failed ? CheckOutcome.FAILED : judged ? CheckOutcome.PASSED : CheckOutcome.UNCHECKED;
    return new ValidationSummary(outcome, support, against);
  }

  /** All its sentences, for and against. */
  List<String> sentences() {
    return Stream.concat(support.stream(), against.stream()).toList();
  }

  private static double toBeat(HarvestError harvest) {
    return BETTER * Math.min(harvest.meanError(), harvest.lineError());
  }

  private static boolean shows(Influence action) {
    return action.variation() >= LEAST_VARIATION && action.errorRatio() < BETTER;
  }

  private static String hours(List<HarvestError> harvest) {
    return harvest.stream().map(h -> Numbers.text(h.hours())).collect(joining(", ", "", " h"));
  }

  private static String names(List<Variable> variables, Predicate<Variable> test) {
    return variables.stream().filter(test).map(Variable::name).collect(joining(", "));
  }
}
