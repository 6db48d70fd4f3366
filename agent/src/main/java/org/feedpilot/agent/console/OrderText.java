package org.feedpilot.agent.console;

import static java.util.stream.Collectors.joining;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Order;
import org.feedpilot.engine.document.Numbers;

/** The orders for a batch's log and clock, as sentences. */
final class OrderText {
  private OrderText() {}

  static Optional<String> of(Order order) {
    String text = null;
    if (order instanceof Order.Sample sample) {
      text =
          "Entered a sample"
              + at(sample.hours(), sample.replaces())
              + (sample.values().isEmpty() ? "" : ": " + pairs(sample.values()));
    } else if (order instanceof Order.Give give) {
      text = "Gave " + pairs(give.values()) + at(give.hours(), give.replaces());
    } else if (order instanceof Order.Add add) {
      text = "Added " + pairs(Map.of(add.name(), add.value())) + at(add.hours(), add.replaces());
    } else if (order instanceof Order.VoidEntry voided) {
      text =
          "Voided the "
              + (voided.kind() == LogEntry.Kind.SAMPLE ? "sample" : "entry of " + voided.name())
              + " at "
              + hours(voided.hours());
    } else if (order instanceof Order.Start start) {
      text =
          "Started batch "
              + start.batch()
              + (start.hours() > 0 ? " at " + hours(start.hours()) : "");
    } else if (order instanceof Order.End end) {
      text = end.complete() ? "Ended the batch" : "Aborted the batch";
    } else if (order instanceof Order.SetClock clock) {
      text = "Set the batch's clock to " + hours(clock.hours());
    }
    return Optional.ofNullable(text);
  }

  private static String at(double hours, OptionalDouble replaces) {
    return " at "
        + hours(hours)
        + (replaces.isPresent() ? ", not at " + hours(replaces.getAsDouble()) : "");
  }

  private static String hours(double hours) {
    return Numbers.text(hours, 5) + " h";
  }

  private static String pairs(Map<String, Double> values) {
    return values.entrySet().stream()
        .map(it -> it.getKey() + " " + Numbers.text(it.getValue(), 6))
        .collect(joining(", "));
  }
}
