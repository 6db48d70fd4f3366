package org.feedpilot.agent.alarm;

import java.util.Locale;

/** What an alarm is about. */
public enum AlarmKind {
  /** A connection is down, or the plant has gone silent. */
  LINK,
  /** A tag is missing or unusable. */
  TAG,
  /** The plant's batch clock stands still or makes no sense. */
  CLOCK,
  /** A sensor is lost. */
  SENSOR,
  /** A sensor disagrees with the estimate. */
  DOUBT,
  /** The pump does not deliver what is asked. */
  PUMP,
  /** A pumped dose fell short, or its stop was not confirmed. */
  DOSE,
  /** Someone else has changed a setpoint. */
  OVERRIDE,
  /** A lab result that came over a link is impossible. */
  ASSAY,
  /** The harvest is near, or due. A reminder, which needs no acknowledgement. */
  HARVEST,
  /** The batch runs on past the end of its plan. */
  END,
  /** An interlock has tripped. */
  INTERLOCK,
  /** The guard is cutting the feed for the vessel's volume or the batch's total. */
  FULL,
  /** A state is beyond its operating limits. */
  LIMIT,
  /** The batch has left the region that the policy was trained on. */
  REGION,
  /** The model gives no estimate. */
  ESTIMATE,
  /** The plant does not take the setpoints. */
  WRITES,
  /** Decisions cannot be recorded, or the controller has failed. */
  AGENT,
  /** The store's disk is running out of space. */
  DISK,
  /** Something that the store held is gone. */
  STORE,
  /** A channel of notifications fails. */
  NOTIFY,
  /** The fleet's topic cannot be used, its members differ, or a takeover has lost the totals. */
  FLEET,
  /** A newer agent commands this reactor. */
  FENCED,
  /** The agent has restarted in mid-batch, and has not taken control again. */
  RESTART;

  /** As alarm ids and the journal spell it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
