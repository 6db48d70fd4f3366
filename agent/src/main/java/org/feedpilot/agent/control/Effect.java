package org.feedpilot.agent.control;

import java.util.Locale;
import org.feedpilot.agent.alarm.Alarm;

/** What a controller puts out. */
public sealed interface Effect {
  /** To be recorded and then, if it has a setpoint, sent. */
  record Decided(Decision decision) implements Effect {}

  /** An alarm was raised, worsened, acknowledged or cleared. */
  record Alarmed(Alarm alarm) implements Effect {}

  /** The batch's log has this entry now, or has it no longer. */
  record Logged(LogEntry entry, boolean voided) implements Effect {}

  /** The mode is now this one. */
  record ModeChanged(Mode mode) implements Effect {}

  /** The batch is over, and stood like this at its end. */
  record Finished(Outcome outcome, ControllerStatus.Batch batch) implements Effect {}

  /** An order was not carried out, and changed nothing. */
  record Refused(String reason) implements Effect {}

  /** The agent is healthy and in control of the pumps. */
  record Heartbeat() implements Effect {}

  /** How a batch ended. */
  enum Outcome {
    COMPLETE,
    ABORTED,
    /** The agent did not see it end. */
    INTERRUPTED;

    /** As the journal spells it. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
