package org.feedpilot.connectors;

import java.time.Duration;

/** An agent's right to command a reactor that it shares with other agents. Any thread may ask. */
@FunctionalInterface
public interface Lease {
  /** For a reactor that is not shared. */
  Lease PERMANENT = () -> true;

  /** For one that this agent does not run. */
  Lease NONE = () -> false;

  /** Whether the agent may write now. Once this is false, it stays so. */
  boolean isHeld();

  /** Whether each earlier holder has given the reactor up, or its lease ran out so long ago. */
  default boolean isClearOfPredecessors(Duration margin) {
    return true;
  }
}
