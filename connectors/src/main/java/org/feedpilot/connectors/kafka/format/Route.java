package org.feedpilot.connectors.kafka.format;

import java.util.List;
import java.util.Set;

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
    List<Gateway> gateways) {}
