package org.feedpilot.agent.runtime;

import java.time.Duration;
import java.util.List;
import java.util.Queue;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;

/** An agent for one reactor, on the simulation's clock. Each call runs until the agent is idle. */
interface AgentHost extends AutoCloseable {
  void pass(Duration time);

  void receive(List<Signal> frame);

  void tick();

  /** Says whether the agent accepted it. */
  boolean order(Order order);

  ControllerStatus status();

  /** The commands that have left the agent, for the caller to take. */
  Queue<Command> sent();

  void setDiskFull(boolean full);

  /** Loses all that is not recorded, and starts again. */
  void restart();

  /** Examines the record, after the last batch. */
  void audit();

  @Override
  void close();
}
