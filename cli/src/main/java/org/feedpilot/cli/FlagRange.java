package org.feedpilot.cli;

import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;

/** Checks the number given for a flag. */
final class FlagRange {
  private FlagRange() {}

  static double range(String flag, double value, double least, double most) {
    if (least <= value && value <= most) {
      return value;
    }
    throw new InputException(
        flag + " must be from " + Numbers.text(least) + " to " + Numbers.text(most) + ".");
  }

  static int whole(String flag, int value, int least, int most) {
    return (int) range(flag, value, least, most);
  }

  static int port(String flag, int value) {
    return whole(flag, value, 0, 65_535);
  }
}
