package org.feedpilot.connectors.kafka;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The topics of Feedpilot's own messages. One that is absent is not used.
 *
 * @param readings from the plant and the lab: readings, assays and receipts
 * @param commands to the plant: setpoints and heartbeats
 * @param events to anyone: decisions and alarms
 */
public record Topics(
    Optional<String> readings, Optional<String> commands, Optional<String> events) {
  /** All three, as {@code prefix.readings} and so on. */
  public static Topics under(String prefix) {
    return new Topics(
        Optional.of(prefix + ".readings"),
        Optional.of(prefix + ".commands"),
        Optional.of(prefix + ".events"));
  }

  public List<String> all() {
    return Stream.of(readings, commands, events).flatMap(Optional::stream).toList();
  }
}
