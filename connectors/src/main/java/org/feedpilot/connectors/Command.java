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
   * @param values a dose's is the rate of its pump
   * @param amounts for each dose whose pump is to run, what is left to give
   * @param epoch rises with each start of an agent
   * @param sequence rises with each setpoint of an epoch
   * @param lifetime counted from {@link Link#send}; after it the setpoint is never sent
   */
  record Setpoint(
      String batch,
      double hours,
      Map<String, Double> values,
      Map<String, Double> amounts,
      long epoch,
      long sequence,
      Duration lifetime)
      implements Command {
    public Setpoint {
      values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
      amounts = Collections.unmodifiableMap(new LinkedHashMap<>(amounts));
    }

    /** One that runs no dose's pump. */
    public Setpoint(
        String batch,
        double hours,
        Map<String, Double> values,
        long epoch,
        long sequence,
        Duration lifetime) {
      this(batch, hours, values, Map.of(), epoch, sequence, lifetime);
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
