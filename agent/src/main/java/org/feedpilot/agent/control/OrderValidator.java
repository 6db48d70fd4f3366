package org.feedpilot.agent.control;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** Checks an operator's order against the controller's status, before anything changes. */
final class OrderValidator {
  private OrderValidator() {}

  /**
   * Why the order cannot be carried out, if it cannot.
   *
   * @param live whether a batch is under way and the plant is heard
   */
  static Optional<String> objection(
      Order order, Bioprocess process, ControllerStatus status, boolean live) {
    if (order instanceof Order.Acknowledge ack) {
      return unless(
          status.alarms().stream().map(Alarm::id).anyMatch(ack.alarm()::equals),
          "There is no alarm " + quote(ack.alarm()) + ".");
    }
    if (order instanceof Order.SetMode) {
      return Optional.empty();
    }
    if (status.batch().isEmpty()) {
      return Optional.of("No batch has begun.");
    }
    if (order instanceof Order.Assay assay) {
      int s = process.stateIndex(assay.variable());
      return s < 0
          ? unknown(assay.variable(), process.states().stream().map(State::name).toList())
          : new AssayCheck(process, status.batch().get()).objection(assay, s);
    }
    if (order instanceof Order.VoidAssay voided) {
      int s = process.stateIndex(voided.variable());
      return unless(
          status.batch().get().assays().find(s, voided.hours()).isPresent(),
          "This batch has no assay of %s at %s h. Give the sample time as it was entered."
              .formatted(quote(voided.variable()), Numbers.text(voided.hours(), 6)));
    }
    if (!live) {
      return Optional.of("No batch is under way, or the plant is not heard.");
    }
    if (order instanceof Order.SetTotal total) {
      return total(total.values(), process, status.batch().get().hours());
    }
    return order instanceof Order.SetFeed feed
        ? feed(feed.values(), process)
        : unless(status.mode() == Mode.ADVISORY, "Advice can be accepted only in advisory mode.");
  }

  private static Optional<String> total(
      Map<String, Double> values, Bioprocess process, double hours) {
    for (Map.Entry<String, Double> entry : values.entrySet()) {
      int a = process.actionIndex(entry.getKey());
      if (a < 0) {
        return unknown(entry.getKey(), process.actions().stream().map(Action::name).toList());
      }
      Action action = process.actions().get(a);
      double value = entry.getValue();
      if (!(value >= 0 && (value == 0 || PumpState.believable(action, value / hours)))) {
        return Optional.of(
            "The %s pump cannot have given %s in %s h. Give the total in %s times hours."
                .formatted(
                    action.name(), Numbers.text(value), Numbers.text(hours, 4), action.unit()));
      }
    }
    return unless(!values.isEmpty(), "Give a total for at least one action.");
  }

  private static Optional<String> feed(Map<String, Double> values, Bioprocess process) {
    for (Map.Entry<String, Double> entry : values.entrySet()) {
      int a = process.actionIndex(entry.getKey());
      if (a < 0) {
        return unknown(entry.getKey(), process.actions().stream().map(Action::name).toList());
      }
      Action action = process.actions().get(a);
      if (!(entry.getValue() >= action.min() && entry.getValue() <= action.max())) {
        String range = Numbers.text(action.min()) + " to " + Numbers.text(action.max());
        return Optional.of(action.name() + " must be from " + range + " " + action.unit() + ".");
      }
    }
    return unless(!values.isEmpty(), "Give a value for at least one action.");
  }

  /** The values, with these changed by name. */
  static double[] changed(double[] values, Map<String, Double> changes, Bioprocess process) {
    double[] changed = Arrays.copyOf(values, values.length);
    changes.forEach((name, value) -> changed[process.actionIndex(name)] = value);
    return changed;
  }

  private static Optional<String> unknown(String name, List<String> known) {
    return Optional.of(quote(name) + " is not known. " + Spelling.hint(name, known));
  }

  private static Optional<String> unless(boolean fine, String objection) {
    return fine ? Optional.empty() : Optional.of(objection);
  }
}
