package org.feedpilot.agent.runtime;

import org.feedpilot.agent.control.Effect;

/**
 * Is notified of what the agent does, once it is in the journal. It is called on the thread that
 * sends the setpoints, so it must only count or hand over.
 */
public interface Observer {
  /** A decision, alarm, change of mode or end of a batch. */
  default void recorded(Reactor reactor, Effect effect) {}

  /** A setpoint has gone to the links, so long after the arrival of what caused it. */
  default void sent(Reactor reactor, long latencyNanos) {}
}
