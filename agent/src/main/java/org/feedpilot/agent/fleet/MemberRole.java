package org.feedpilot.agent.fleet;

/** A member's part in its fleet. */
public enum MemberRole {
  /** It is in the consumer group, and runs its share of the reactors. */
  ACTIVE,
  /** It follows the topic, and takes no share yet. */
  STANDBY,
  /** It has stopped. */
  LEFT
}
