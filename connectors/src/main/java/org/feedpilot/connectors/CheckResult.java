package org.feedpilot.connectors;

/** One line of a link's check: what was tested, and what was seen or must be fixed. */
public record CheckResult(Level level, String subject, String text) {
  /** Whether the agent could run as things stand. */
  public enum Level {
    OK,
    WARNING,
    FAULT
  }
}
