package org.feedpilot.agent.config;

import java.util.Optional;
import java.util.Set;
import org.feedpilot.connectors.kafka.FleetTopic;

/**
 * The fleet that an agent file joins.
 *
 * @param reactors the names of those on its connection, which its members share
 * @param member this agent's name among them, if the file gives one
 * @param console where operators find this agent's console, if the file says
 */
public record FleetConfig(
    FleetTopic topic, Set<String> reactors, Optional<String> member, Optional<String> console) {
  public boolean shares(String reactor) {
    return reactors.contains(reactor);
  }
}
