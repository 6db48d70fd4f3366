package org.feedpilot.connectors.kafka;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.feedpilot.connectors.kafka.format.Route;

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

  /** The topics that a reactor reads. The commands are among them, to detect another agent. */
  Set<String> inputs(Route route) {
    var topics = new TreeSet<String>();
    readings.ifPresent(topics::add);
    commands.filter(topic -> route.commands()).ifPresent(topics::add);
    route.gateways().forEach(gateway -> topics.add(gateway.topic()));
    return topics;
  }

  List<String> inputs(List<Route> routes) {
    return routes.stream().flatMap(route -> inputs(route).stream()).distinct().sorted().toList();
  }

  /** The commands topic, if any of these reactors is commanded over it. */
  Optional<String> commands(List<Route> routes) {
    return commands.filter(topic -> routes.stream().anyMatch(Route::commands));
  }

  List<String> outputs(List<Route> routes) {
    return Stream.concat(commands(routes).stream(), events.stream()).toList();
  }

  public List<String> all() {
    return Stream.of(readings, commands, events).flatMap(Optional::stream).toList();
  }
}
