package org.feedpilot.connectors.kafka.format;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;

/**
 * How one reactor's records are addressed on a cluster.
 *
 * @param key its name in records' keys and in Feedpilot's own messages
 * @param states the variables that may be measured; a message's others are ignored
 * @param commands whether its setpoints and heartbeats go this way, and not by another link
 */
public record Route(
    String reactor,
    String key,
    Set<String> states,
    Set<String> actions,
    boolean commands,
    List<Gateway> gateways) {
  /** The parts of a batch that its gateways report. */
  public Set<FieldRole> batchParts() {
    return gateways.stream()
        .flatMap(gateway -> gateway.fields().stream())
        .map(Gateway.FieldMapping::role)
        .filter(FieldRole::isOfBatch)
        .collect(Collectors.toSet());
  }
}
