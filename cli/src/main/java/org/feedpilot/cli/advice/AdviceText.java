package org.feedpilot.cli.advice;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.Advice;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.TypingCheck;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.State;

/** The advice in sentences, for the terminal and the page. */
record AdviceText(SheetAdvice advice) {
  /** A correction below this share of the action's value goes unmentioned. */
  private static final double SLIGHT = 0.02;

  /** So many states are named for each action, at most. */
  private static final int NAMED = 2;

  String text() {
    List<String> lines = new ArrayList<>(List.of(title()));
    section(lines, "Check first", checks());
    section(lines, "Now", orders());
    section(lines, "Why", reasons());
    section(lines, "Outlook", outlook());
    return String.join("\n", lines) + "\n";
  }

  String title() {
    return "Batch "
        + Documents.printable(advice.batch().id())
        + " at hour "
        + Numbers.text(advice.batch().end(), 5);
  }

  List<String> checks() {
    List<String> checks =
        new ArrayList<>(advice.suspects().stream().map(TypingCheck.Suspect::text).toList());
    if (!checks.isEmpty()) {
      checks.add("If an entry is wrong, correct the sheet and ask again before you give anything.");
    }
    checks.addAll(advice.warnings());
    return checks;
  }

  List<String> orders() {
    List<String> orders = new ArrayList<>();
    if (advice.isDueForHarvest()) {
      orders.add("Harvest now. If you go on instead:");
    }
    actions().mapToObj(this::order).forEach(orders::add);
    return orders;
  }

  private String order(int j) {
    Action action = advice.process().actions().get(j);
    double value = advice.setpoints()[j];
    if (!action.dose()) {
      return "Set " + action.name() + " to " + amount(value, action) + ".";
    }
    return value > 0
        ? "Give " + amount(value, action) + " of " + action.name() + "."
        : "Give no " + action.name() + ".";
  }

  /** For each action: the plan, what the readings add to it, and what the guard changed. */
  List<String> reasons() {
    return actions().mapToObj(this::reason).toList();
  }

  List<String> outlook() {
    List<String> lines = new ArrayList<>();
    advice
        .forecast()
        .ifPresent(
            forecast -> {
              double harvest = forecast.hours()[forecast.hours().length - 1];
              lines.add(
                  "At the harvest, at hour %s, %s should be %s, and the batch should earn %s."
                      .formatted(
                          Numbers.text(harvest, 5),
                          forecast.product().name(),
                          band(forecast.harvest(), " " + forecast.product().unit()),
                          band(forecast.profit(), "")));
              forecast
                  .bestHarvest()
                  .ifPresent(
                      hours ->
                          lines.add(
                              hours <= forecast.hours()[0]
                                  ? "Going on no longer pays: harvest now."
                                  : "Going on stops paying at hour "
                                      + Numbers.text(hours, 5)
                                      + "."));
            });
    if (advice.nextHours() < advice.process().grid().end()) {
      lines.add("Ask again at hour " + Numbers.text(advice.nextHours(), 5) + ".");
    }
    return lines;
  }

  private String reason(int j) {
    Action action = advice.process().actions().get(j);
    Advice wanted = advice.decision().advice();
    double planned = action.clamp(wanted.nominal()[j]);
    var text =
        new StringBuilder(
            action.name()
                + ": the plan for this batch has "
                + (planned == 0 ? "none" : amount(planned, action))
                + ".");
    double[] shares = wanted.shares()[j];
    double moved = Math.abs(action.clamp(wanted.wanted()[j]) - planned);
    double least = SLIGHT * Math.max(Math.abs(planned), moved);
    IntStream.range(0, shares.length)
        .filter(i -> moved > 0 && Math.abs(shares[i]) > least)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(shares[i])))
        .limit(NAMED)
        .forEach(
            i ->
                text.append(
                    " %s, which %s %s."
                        .formatted(
                            departure(i, j),
                            shares[i] > 0 ? "adds" : "takes off",
                            amount(Math.abs(shares[i]), action))));
    advice.decision().recommended().changes().stream()
        .filter(change -> change.action() == j && change.rule() != GuardRule.RANGE)
        .forEach(
            change ->
                text.append(
                    " That is changed to %s: %s."
                        .formatted(amount(change.to(), action), change.rule().text())));
    return text.toString();
  }

  private String departure(int state, int action) {
    State variable = advice.process().states().get(state);
    Estimate from = advice.decision().outlook().orElseThrow().from();
    int step = advice.process().grid().stepAt(from.hours());
    Law law = advice.policy().law();
    double reference = law.reference()[step][state];
    double value =
        reference
            + advice.decision().advice().shares()[action][state] / law.gain()[step][action][state];
    return "The estimate of %s is %s %s against the plan's %s"
        .formatted(
            variable.name(), Numbers.text(value, 3), variable.unit(), Numbers.text(reference, 3));
  }

  private IntStream actions() {
    return IntStream.range(0, advice.process().actions().size());
  }

  /** A small volume is easier to read, and to pipette, in mL. */
  private static String amount(double value, Action action) {
    boolean small = action.dose() && action.unit().equals("L") && value > 0 && value < 1;
    return small
        ? Numbers.text(value, 3) + " L (" + Numbers.text(1000 * value, 3) + " mL)"
        : Numbers.text(value, 3) + (action.unit().equals("1") ? "" : " " + action.unit());
  }

  private static String band(Prediction prediction, String unit) {
    return "%s%s (likely %s to %s)"
        .formatted(
            Numbers.text(prediction.mean(), 3),
            unit,
            Numbers.text(prediction.low(), 3),
            Numbers.text(prediction.high(), 3));
  }

  private static void section(List<String> lines, String heading, List<String> sentences) {
    if (!sentences.isEmpty()) {
      lines.add("");
      lines.add(heading);
      sentences.forEach(sentence -> lines.add("  " + sentence));
    }
  }
}
