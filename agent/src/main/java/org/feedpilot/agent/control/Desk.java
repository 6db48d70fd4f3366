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
final class Desk {
  private Desk() {}

  /**
   * Why the order cannot be carried out, if it cannot.
   *
   * @param live whether a batch is under way and the plant is heard
   */
  static Optional<String> objection(Order order, Bioprocess process, Status status, boolean live) {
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
      return assay(assay, process, status.batch().get().hours());
    }
    if (!live) {
      return Optional.of("No batch is under way, or the plant is not heard.");
    }
    return order instanceof Order.SetFeed feed
        ? feed(feed.values(), process)
        : unless(status.mode() == Mode.ADVISORY, "Advice can be accepted only in advisory mode.");
  }

  private static Optional<String> assay(Order.Assay assay, Bioprocess process, double hours) {
    int s = process.stateIndex(assay.variable());
    if (s < 0) {
      return unknown(assay.variable(), process.states().stream().map(State::name).toList());
    }
    if (!Double.isFinite(assay.value()) || assay.value() < process.states().get(s).floor()) {
      return Optional.of(assay.variable() + " cannot be " + assay.value() + ".");
    }
    return unless(
        assay.hours() >= 0 && assay.hours() <= hours,
        "The sample time must be from 0 to " + Numbers.text(hours, 6) + " h.");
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
