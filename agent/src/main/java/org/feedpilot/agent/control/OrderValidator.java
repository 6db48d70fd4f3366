package org.feedpilot.agent.control;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/** Checks an operator's order against the controller's state, before anything changes. */
final class OrderValidator {
  private static final String NO_LINK =
      "This reactor has no link, so the agent can only advise. Enter what was given instead.";

  private OrderValidator() {}

  /**
   * Why the order cannot be carried out, if it cannot.
   *
   * @param live whether a batch is under way and the plant is not silent
   */
  static Optional<String> refusal(
      Order order,
      ControllerStatus status,
      @Nullable ControlLoop loop,
      boolean live,
      boolean linked,
      boolean fenced) {
    if (order instanceof Order.Acknowledge ack) {
      return unless(
          status.alarms().stream().map(Alarm::id).anyMatch(ack.alarm()::equals),
          "There is no alarm " + quote(ack.alarm()) + ".");
    }
    if (order instanceof Order.SetMode set) {
      return unless(linked || set.mode() == Mode.ADVISORY, NO_LINK);
    }
    if (order instanceof Order.Start || order instanceof Order.End) {
      return Optional.empty();
    }
    if (loop == null) {
      return Optional.of("No batch has begun.");
    }
    Bioprocess process = loop.batch.process;
    if (order instanceof Order.Assay assay) {
      return new AssayCheck(process, status.batch().orElseThrow()).refusal(assay);
    }
    var entries = new EntryCheck(loop, status.batch().orElseThrow());
    if (order instanceof Order.Sample sample) {
      return entries.refusal(sample);
    } else if (order instanceof Order.Give give) {
      return entries.refusal(give);
    } else if (order instanceof Order.Add add) {
      return entries.refusal(add);
    } else if (order instanceof Order.VoidEntry voided) {
      return entries.refusal(voided);
    }
    if (order instanceof Order.VoidAssay voided) {
      int s = process.stateIndex(voided.variable());
      return unless(
          loop.batch.records.assays().find(s, voided.hours()).isPresent(),
          "This batch has no assay of %s at %s h. Give the sample time as it was entered."
              .formatted(quote(voided.variable()), Numbers.text(voided.hours(), 6)));
    }
    if (!live) {
      return Optional.of("No batch is under way, or the plant is not heard.");
    }
    if (order instanceof Order.SetClock) {
      return unless(
          status.batch().orElseThrow().doses().stream().noneMatch(DoseStatus::pumping),
          "A dose is being pumped. Wait until it is in.");
    }
    if (!linked && !(order instanceof Order.Accept)) {
      return Optional.of(NO_LINK);
    }
    if (order instanceof Order.SetTotal totals) {
      return eachAction(
          totals.values(),
          "total",
          process,
          (action, value) -> total(action, value, loop.batch.hours()));
    }
    if (order instanceof Order.SetFeed feed) {
      return eachAction(
              feed.values(), "value", process, (action, value) -> range(action, value, loop.batch))
          .or(() -> wouldStop(feed.values(), loop));
    }
    boolean current = loop.stillRecommends(((Order.Accept) order).sequence());
    return unless(status.mode() == Mode.ADVISORY, "Advice can be accepted only in advisory mode.")
        .or(() -> unless(!fenced, "Another agent commands this reactor. Choose a mode first."))
        .or(() -> unless(current, "The recommendation has changed. Look at the new one."));
  }

  private static Optional<String> eachAction(
      Map<String, Double> values,
      String noun,
      Bioprocess process,
      BiFunction<Action, Double, Optional<String>> check) {
    for (Map.Entry<String, Double> entry : values.entrySet()) {
      int a = process.actionIndex(entry.getKey());
      Optional<String> refusal =
          a < 0
              ? unknown(entry.getKey(), process.actions().stream().map(Action::name).toList())
              : check.apply(process.actions().get(a), entry.getValue());
      if (refusal.isPresent()) {
        return refusal;
      }
    }
    return unless(!values.isEmpty(), "Give a " + noun + " for at least one action.");
  }

  private static Optional<String> total(Action action, double value, double hours) {
    if (action.dose()) {
      return Optional.of(action.name() + " is a dose. Correct the entries of the doses instead.");
    }
    return unless(
        value >= 0 && (value == 0 || PumpState.plausible(action, value / hours)),
        "The %s pump cannot have given %s in %s h. Give the total in %s times hours."
            .formatted(action.name(), Numbers.text(value), Numbers.text(hours, 4), action.unit()));
  }

  private static Optional<String> range(Action action, double value, ActiveBatch batch) {
    if (action.dose() && !batch.settings().pumpsDose(batch.process.actionIndex(action.name()))) {
      return Optional.of(
          action.name()
              + " is given by hand. Enter it as given, or name its pump under dose_rates.");
    }
    if (value > 0 && value < action.smallest()) {
      return Optional.of(
          "The smallest dose of %s is %s %s."
              .formatted(action.name(), Numbers.text(action.smallest()), action.unit()));
    }
    String range = Numbers.text(action.min()) + " to " + Numbers.text(action.max());
    return unless(
        value >= action.min() && value <= action.max(),
        action.name() + " must be from " + range + " " + action.unit() + ".");
  }

  /** Why the guard would stop an action that an operator wants to run, if it would. */
  private static Optional<String> wouldStop(Map<String, Double> ordered, ControlLoop loop) {
    double[] wanted = loop.selector.presentWith(ordered);
    Vectors.add(wanted, 1, loop.doses.progress().given());
    GuardResult allowed = loop.atOnce(Mode.MANUAL, wanted);
    for (GuardResult.Change change : allowed.changes()) {
      Action action = loop.batch.process.actions().get(change.action());
      GuardRule rule = change.rule();
      boolean spent = rule == GuardRule.GIVEN && ordered.getOrDefault(action.name(), 0.0) > 0;
      boolean idled =
          (rule == GuardRule.STAGE || spent || rule.protects()) && change.to() == action.idle();
      if (ordered.containsKey(action.name()) && (idled || rule == GuardRule.NOT_RUNNING)) {
        return Optional.of(
            "The guard would stop %s at once: %s.".formatted(action.name(), rule.text()));
      }
    }
    return Optional.empty();
  }

  static Optional<String> unknown(String name, List<String> known) {
    return Optional.of(quote(name) + " is not known. " + Spelling.hint(name, known));
  }

  static Optional<String> unless(boolean fine, String refusal) {
    return fine ? Optional.empty() : Optional.of(refusal);
  }
}
