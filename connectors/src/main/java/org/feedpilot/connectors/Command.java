package org.feedpilot.connectors;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** A message from the agent to the plant about one reactor. */
public sealed interface Command {
  /**
   * Absolute values for a reactor's actions.
   *
   * @param hours the batch time at which they were decided
   * @param epoch rises with each start of an agent
   * @param sequence rises with each setpoint of an epoch
   * @param lifetime counted from {@link Link#send}; after it the setpoint is never sent
   */
  record Setpoint(
      String batch,
      double hours,
      Map<String, Double> values,
      long epoch,
      long sequence,
      Duration lifetime)
      implements Command {
    public Setpoint {
      values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    }
  }

  /** A counter that only a healthy control cycle advances. It is not kept while a link is down. */
  record Heartbeat(long epoch, long counter) implements Command {
    /** What is unprotected in a plant that takes setpoints and no heartbeat. */
    public static final String UNWATCHED =
        "If the agent, its computer or the network fails, the pumps keep their last setpoint until someone stops them at the plant. Volume limits, totals and interlocks do not act then, and the vessel can overflow.";
  }

  /** An event for other systems, as fields that JSON can hold. OPC UA ignores it. */
  record Notice(Kind kind, Map<String, Object> fields) implements Command {
    /** What a notice is about. */
    public enum Kind {
      DECISION,
      ALARM
    }
  }
}
