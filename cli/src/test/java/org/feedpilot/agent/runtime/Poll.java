package org.feedpilot.agent.runtime;

import java.util.List;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.Mode;

/**
 * What the agent did about one frame, as seen from outside.
 *
 * @param received whether the frame reached it
 * @param beat whether it sent a heartbeat
 * @param written the last setpoint that it sent in this batch, or null
 * @param taken whether the plant took that one
 * @param granted the mode that its operator last chose
 * @param alarms the active ones
 */
record Poll(
    boolean received,
    boolean beat,
    double[] written,
    boolean taken,
    Mode granted,
    List<Alarm> alarms) {
  boolean highAlarm() {
    return alarms.stream().anyMatch(alarm -> alarm.priority() == Priority.HIGH);
  }

  boolean hasAlarm(String id) {
    return alarms.stream().anyMatch(alarm -> alarm.id().equals(id));
  }

  /** Whether the agent has given the pumps up, and has said so. */
  boolean handedOver() {
    return highAlarm() && !beat;
  }

  /** Whether the agent receives frames and answers for a setpoint that the plant has from it. */
  boolean inControl(FaultyPlant plant) {
    return received && beat && taken && plant.pumps.followAgent;
  }
}
