package org.feedpilot.cli.terminal;

import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;

/** Checks the number given for a flag. */
public final class FlagRange {
  private FlagRange() {}

  public static double range(String flag, double value, double min, double max) {
    if (min <= value && value <= max) {
      return value;
    }
    throw new InputException(
        flag + " must be from " + Numbers.text(min) + " to " + Numbers.text(max) + ".");
  }

  public static int whole(String flag, int value, int min, int max) {
    return (int) range(flag, value, min, max);
  }

  public static int port(String flag, int value) {
    return whole(flag, value, 0, 65_535);
  }
}
