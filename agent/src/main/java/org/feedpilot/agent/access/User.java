package org.feedpilot.agent.access;

import java.util.Locale;

/** An authenticated user. */
public record User(String name, Role role) {
  /** What a user may do. */
  public enum Role {
    /** Reads. */
    VIEWER,
    /** Reads and acts. */
    OPERATOR;

    /** As the agent file spells it. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
