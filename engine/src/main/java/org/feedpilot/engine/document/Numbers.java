package org.feedpilot.engine.document;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import tools.jackson.core.io.NumberOutput;

/** Numbers as text, the same in every locale and on every Java version. */
public final class Numbers {
  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();

  private Numbers() {}

  /** The shortest text that reads back as this number. */
  public static String text(double value) {
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    String shortest = NumberOutput.toString(value, true);
    double size = Math.abs(value);
    return size >= 1e-6 && size < 1e15 && shortest.indexOf('E') > 0
        ? new BigDecimal(shortest).stripTrailingZeros().toPlainString()
        : shortest;
  }

  /** The number rounded to so many significant digits, as text. */
  public static String text(double value, int significantDigits) {
    return text(round(value, significantDigits));
  }

  /** The number rounded to so many significant digits. */
  public static double round(double value, int significantDigits) {
    if (value == 0 || !Double.isFinite(value)) {
      return value;
    }
    // Powers of ten up to 1e22 are exact, so the quotient is the nearest double to the decimal.
    int decimals = significantDigits - 1 - (int) Math.floor(StrictMath.log10(Math.abs(value)));
    return decimals >= 0 && decimals < POWERS_OF_TEN.length && significantDigits < 15
        ? Math.copySign(Math.floor(Math.abs(value) * POWERS_OF_TEN[decimals] + 0.5), value)
            / POWERS_OF_TEN[decimals]
        : new BigDecimal(value).round(new MathContext(significantDigits)).doubleValue();
  }

  /** Each number rounded to so many significant digits. */
  public static double[] round(double[] values, int significantDigits) {
    return Arrays.stream(values).map(value -> round(value, significantDigits)).toArray();
  }
}
