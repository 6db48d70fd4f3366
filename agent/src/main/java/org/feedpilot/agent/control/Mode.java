package org.feedpilot.agent.control;

import java.util.Locale;

/** Who sets the pump. */
public enum Mode {
  /** The plant does. The agent recommends, and writes only what an operator accepts. */
  ADVISORY,
  /** The policy does. */
  AUTOMATIC,
  /** An operator does, through the guard. */
  MANUAL,
  /** The configured fallback does. */
  FALLBACK;

  /** As files and messages spell it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
