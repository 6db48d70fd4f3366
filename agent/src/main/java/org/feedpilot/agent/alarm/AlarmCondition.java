package org.feedpilot.agent.alarm;

/**
 * Something that is wrong now.
 *
 * @param subject the sensor, link or the like, or empty
 * @param delaySeconds how long it must last to raise an alarm, and stay away to clear it
 */
public record AlarmCondition(
    AlarmKind kind, String subject, Priority priority, String text, double delaySeconds) {
  /** That of its alarm. */
  public String id() {
    return subject.isEmpty() ? kind.label() : kind.label() + ":" + subject;
  }
}
