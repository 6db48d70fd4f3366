package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import org.feedpilot.connectors.Signal;

/** What can happen to a controller. From a {@link Begin} on, the events fix every decision. */
public sealed interface Event {
  /** Signals that belong together. Sample times are in batch hours by now. */
  record Frame(List<Signal> signals) implements Event {}

  /** Time has passed. One that causes no more than a heartbeat can be left out of a replay. */
  record Tick() implements Event {}

  /** An operator's order. */
  record Operate(String who, String why, Order order) implements Event {}

  /**
   * A batch is taken up, with all that it inherits from the ones before.
   *
   * @param policy fixed for the whole batch; without one, the recipe is followed
   * @param sequence the last decision's
   * @param carryover what the vessel has had already, under an earlier record
   */
  record Begin(
      String batch,
      Optional<NamedPolicy> policy,
      ControllerSettings settings,
      Mode mode,
      long sequence,
      Optional<Carryover> carryover)
      implements Event {}

  /** The plant has gone on to another batch without ending this one. */
  record Leave() implements Event {}

  /**
   * The agent has started again in mid-batch. Nothing it sent before counts as in force.
   *
   * @param resume whether the policy or fallback that was in control may take it again
   */
  record Restart(ControllerSettings settings, boolean resume) implements Event {}

  /** The plant may have dropped the setpoint: decide afresh at its next batch time. */
  record RenewSetpoint() implements Event {}

  /** The agent itself has a fault, for this reason; or the fault has cleared. */
  record AgentFault(Optional<String> reason) implements Event {}
}
