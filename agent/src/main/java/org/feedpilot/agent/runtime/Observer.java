package org.feedpilot.agent.runtime;

import org.feedpilot.agent.control.Effect;

/**
 * Is notified of what the agent does, once it is in the journal. It is called on the thread that
 * sends the setpoints, so it must only count or hand over.
 */
public interface Observer {
  /** A decision, alarm, change of mode or end of a batch. */
  default void recorded(Reactor reactor, Effect effect) {}

  /** One of a fleet's reactors starts to run here, or has left. Another thread calls this. */
  default void moved(Reactor reactor, boolean here) {}

  /** A setpoint has gone to the links, so long after the arrival of what caused it. */
  default void sent(Reactor reactor, long latencyNanos) {}
}
