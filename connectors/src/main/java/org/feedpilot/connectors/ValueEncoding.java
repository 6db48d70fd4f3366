package org.feedpilot.connectors;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.ZoneId;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a plant serves a value that is not a plain number: inside an array, or as text.
 *
 * @param index its place in an array, from 0
 * @param zone of a date that is text with no offset
 */
public record ValueEncoding(OptionalInt index, DecimalMark decimal, ZoneId zone) {
  public static final ValueEncoding PLAIN =
      new ValueEncoding(OptionalInt.empty(), DecimalMark.UNSTATED, ZoneId.systemDefault());

  private static final Pattern QUANTITY =
      Pattern.compile("([-+]?) *([\\d.,]+)([eE][-+]?\\d{1,3})? *(.*)");
  private static final Pattern DIGITS =
      Pattern.compile("(?:\\d+|[1-9]\\d{0,2}(?:,\\d{3})+)(?:\\.\\d*)?|\\.\\d+");
  private static final Pattern ELAPSED = Pattern.compile("(\\d{1,6}):([0-5]\\d):([0-5]\\d)");

  /** The decimal mark of numbers that are text. */
  public enum DecimalMark {
    UNSTATED,
    POINT,
    COMMA
  }

  /**
   * The number in a text, or NaN if it holds none. With no stated mark, 1,234 is none, since it
   * could be read in two ways.
   *
   * @param unit the only words that may follow the number. Hours may also be written as h:mm:ss.
   */
  public double number(String served, String unit) {
    String text = PlantText.printable(served).replace('−', '-');
    Matcher elapsed = ELAPSED.matcher(text);
    if (unit.equals("h") && elapsed.matches()) {
      return Integer.parseInt(elapsed.group(1))
          + Integer.parseInt(elapsed.group(2)) / 60.0
          + Integer.parseInt(elapsed.group(3)) / 3600.0;
    }
    Matcher parts = QUANTITY.matcher(text);
    if (text.length() > PlantText.MAX_LENGTH
        || !parts.matches()
        || !(parts.group(4).isEmpty() || parts.group(4).equalsIgnoreCase(unit))) {
      return Double.NaN;
    }
    String digits = plainDigits(parts.group(2));
    String exponent = parts.group(3) == null ? "" : parts.group(3);
    return digits.isEmpty() ? Double.NaN : Double.parseDouble(parts.group(1) + digits + exponent);
  }

  /** The digits with a point and no groups, or nothing if they have no single meaning. */
  private String plainDigits(String digits) {
    String byPoint = ungrouped(digits);
    String byComma = ungrouped(digits.replace(',', ' ').replace('.', ',').replace(' ', '.'));
    return switch (decimal) {
      case POINT -> byPoint;
      case COMMA -> byComma;
      case UNSTATED -> {
        if (!digits.contains(",") || byComma.isEmpty()) {
          yield byPoint;
        }
        yield byPoint.isEmpty() ? byComma : "";
      }
    };
  }

  private static String ungrouped(String digits) {
    return DIGITS.matcher(digits).matches() ? digits.replace(",", "") : "";
  }

  /** A finite number, for a tag that holds text. */
  public String text(double number) {
    String text = new BigDecimal(number, new MathContext(10)).stripTrailingZeros().toPlainString();
    return decimal == DecimalMark.COMMA ? text.replace('.', ',') : text;
  }

  /** A tag's name with the index, as messages give it. */
  public String name(String tag) {
    return index.isPresent() ? tag + "[" + index.getAsInt() + "]" : tag;
  }
}
