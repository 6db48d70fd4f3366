package org.feedpilot.agent.guard;

/**
 * Why the guard changed a value, in the order that the rules apply. A later one overrides an
 * earlier one.
 */
public enum GuardRule {
  RANGE("limited to the action's range"),
  STAGE("not part of this stage"),
  /** A dose is wanted for a whole decision, and only the rest of it is allowed. */
  GIVEN("already given for this decision"),
  CATCH_UP("feed missed in a hold is not made up"),
  RATE("rate limit"),
  RAMP("ramping from the value in force"),
  TOTAL("total feed limit"),
  VOLUME("the vessel would overflow"),
  NOT_RUNNING("the batch is held or over"),
  INTERLOCK("interlock"),
  /** In place of the volume's rule or an interlock that lacks its reading. */
  UNPROTECTED("a protecting measurement is missing"),

  /** The caps. They also keep an earlier volume or interlock cut in force. */
  LIMIT("a state would pass its operating limit"),
  SMALLEST("less than the smallest dose");

  private final String text;

  GuardRule(String text) {
    this.text = text;
  }

  /** In an operator's words. */
  public String text() {
    return text;
  }

  /** Whether it cuts a feed at once, whatever the rate limits and ramps. */
  public boolean protects() {
    return compareTo(TOTAL) >= 0;
  }
}
