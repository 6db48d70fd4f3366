package org.feedpilot.agent.control;

import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.jspecify.annotations.Nullable;

/**
 * The mode that was chosen, and the faults that take the pump away from the agent. After one of
 * those the agent advises, and stops its heartbeat, until an operator chooses again.
 */
final class Authority {
  private static final int MOST_FAILED_WRITES = 3;

  private static final String CURE = " Choose a mode to go on.";

  private Mode chosen;
  private int failedWrites;
  private @Nullable AlarmCondition shed;
  private @Nullable String trouble;

  Authority(Mode mode) {
    chosen = mode;
  }

  Mode chosen() {
    return chosen;
  }

  /** The chosen mode, or the fallback for as long as the policy has too little to go on. */
  Mode mode(boolean unfitForPolicy) {
    return chosen == Mode.AUTOMATIC && unfitForPolicy ? Mode.FALLBACK : chosen;
  }

  void inherit(Mode mode) {
    chosen = mode;
    failedWrites = 0;
  }

  void choose(Mode mode) {
    inherit(mode);
    shed = null;
  }

  void fence(String reason) {
    shed(AlarmKind.FENCED, "Another agent commands this reactor: " + reason);
  }

  /** An operator's values are never resumed: they would be an old command from disk. */
  void restart(boolean resume) {
    failedWrites = 0;
    trouble = null;
    if (chosen == Mode.MANUAL || (chosen != Mode.ADVISORY && !resume)) {
      shed(AlarmKind.RESTART, "The agent restarted, and has left " + chosen.label() + " mode.");
    }
  }

  void trouble(Optional<String> reason) {
    trouble = reason.orElse(null);
    reason.ifPresent(text -> shed(AlarmKind.AGENT, text));
  }

  /** Why no order can be taken at present. */
  Optional<String> trouble() {
    return Optional.ofNullable(trouble);
  }

  /** A write has succeeded, or its failure was the link's. */
  void forgiveWrites() {
    failedWrites = 0;
  }

  /** Counts a failed write, and says whether to try again. */
  boolean writeFailed(String reason) {
    if (++failedWrites < MOST_FAILED_WRITES) {
      return true;
    }
    shed(
        AlarmKind.WRITES,
        "The plant did not take " + failedWrites + " setpoints in a row: " + reason);
    return false;
  }

  /** Whether the plant has not taken the latest setpoint that it answered. */
  boolean writesFailing() {
    return failedWrites > 0;
  }

  /** A batch's last stop cannot be tried again, as it might reach the next batch. */
  void stopFailed(String reason) {
    shed(AlarmKind.WRITES, "The plant did not take the stop at the end of the batch: " + reason);
  }

  private void shed(AlarmKind kind, String text) {
    shed(kind, "", text);
  }

  /** Gives up the pump for this reason. */
  void shed(AlarmKind kind, String subject, String text) {
    chosen = Mode.ADVISORY;
    if (!fenced()) {
      shed =
          new AlarmCondition(
              kind, subject, Priority.HIGH, text + (text.endsWith(".") ? "" : ".") + CURE, 0);
    }
  }

  boolean fenced() {
    return shed != null && shed.kind() == AlarmKind.FENCED;
  }

  Optional<AlarmCondition> condition() {
    return Optional.ofNullable(shed);
  }
}
