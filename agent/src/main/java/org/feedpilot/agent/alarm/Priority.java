package org.feedpilot.agent.alarm;

/** How soon a person should act, least first. */
public enum Priority {
  /** For information: control goes on as usual. */
  LOW,
  /** Act this shift: control goes on with less than it should have. */
  MEDIUM,
  /** Act now: the policy is no longer feeding the batch. */
  HIGH
}
