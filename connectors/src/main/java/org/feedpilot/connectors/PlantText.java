package org.feedpilot.connectors;

import java.math.BigDecimal;
import java.math.MathContext;

/** Values from a plant as text that is fit for a message. */
public final class PlantText {
  /** The most characters in a text from a plant, such as a batch's id. */
  public static final int MAX_LENGTH = 200;

  private PlantText() {}

  /** Text without control characters, or the padding of a controller's fixed-length strings. */
  public static String printable(String text) {
    char[] characters = text.toCharArray();
    for (int i = 0; i < characters.length; i++) {
      characters[i] = Character.isISOControl(characters[i]) ? ' ' : characters[i];
    }
    return new String(characters).strip();
  }

  /** A number to six significant digits. */
  public static String number(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(6)).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
