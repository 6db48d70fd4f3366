package org.feedpilot.agent.fleet;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.connectors.kafka.FleetTopic;

/**
 * A fleet as one member sees it at one moment.
 *
 * @param self that member
 * @param connected whether it has read the topic to its end, and goes on doing so
 * @param members those that it hears, in the order of their names
 * @param holders by partition, of those that are held
 * @param problems worst first
 */
public record FleetStatus(
    String fleet,
    Member self,
    boolean connected,
    List<Member> members,
    Map<Integer, Member> holders,
    List<AlarmCondition> problems) {

  /** An agent of the fleet, with its console's address if it has one. */
  public record Member(String name, Optional<String> console, MemberRole role) {}

  /** The member that runs a shared reactor, if any is known to. */
  public Optional<Member> memberOf(String reactor) {
    return Optional.ofNullable(holders.get(FleetTopic.partitionOf(reactor)));
  }

  /** Where a shared reactor that does not run here is, as a sentence. */
  public String whereIs(String reactor) {
    return memberOf(reactor)
        .filter(member -> !member.equals(self))
        .map(
            member ->
                reactor
                    + " runs on member "
                    + member.name()
                    + member.console().map(url -> ", at " + url).orElse("")
                    + ".")
        .orElse(
            connected
                ? reactor + " is being taken over. Try again in a moment."
                : "This member cannot tell where " + reactor + " runs.");
  }
}
