package org.feedpilot.engine.table;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * What a cell says about a measurement.
 *
 * @param value NaN unless the cell {@link #hasNumber}
 * @param unit the text after the number, if any
 */
public record Cell(Kind kind, double value, String unit) {

  /** The forms a cell takes. */
  public enum Kind {
    NUMBER,
    /** As in {@code <0.1}. */
    BELOW,
    /** As in {@code >50}. */
    ABOVE,
    EMPTY,
    /** As in {@code NA} or {@code #DIV/0!}. */
    MISSING,
    TEXT
  }

  private static final Cell EMPTY = new Cell(Kind.EMPTY, Double.NaN, "");
  private static final Cell MISSING = new Cell(Kind.MISSING, Double.NaN, "");
  private static final Cell TEXT = new Cell(Kind.TEXT, Double.NaN, "");

  private static final Set<String> WORDS_FOR_MISSING =
      Set.of("na", "n/a", "n.a.", "n.a", "nan", "nd", "n.d.", "n.d", "n/d", "null", "none", ".");
  private static final Pattern SIGNS_FOR_MISSING =
      Pattern.compile("[-–—?]++|#n/?[av]|#[\\p{L}/0¡¿]++[!?]|<\\s*+(lod|loq|dl)");
  private static final Pattern WITH_POINT = number(Decimal.POINT);
  private static final Pattern WITH_COMMA = number(Decimal.COMMA);
  private static final Pattern RAISED = Pattern.compile("\\d[\\p{No}⁻]");

  /** Up to 15 digits and these powers are exact doubles, so their quotient is correctly rounded. */
  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(16).toArray();

  public boolean hasNumber() {
    return !Double.isNaN(value);
  }

  static Cell read(String text, Decimal decimal) {
    if (text.isEmpty()) {
      return EMPTY;
    }
    double plain = plain(text, decimal.mark);
    return Double.isNaN(plain) ? untidy(text, decimal) : new Cell(Kind.NUMBER, plain, "");
  }

  /** Nearly every cell of a long log is digits and one mark, and is read here. Else NaN. */
  private static double plain(String text, char mark) {
    int first = text.charAt(0) == '-' ? 1 : 0;
    int markAt = -1;
    int count = 0;
    long digits = 0;
    for (int i = first; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9') {
        digits = 10 * digits + (c - '0');
        count++;
      } else if (c == mark && markAt < 0) {
        markAt = i;
      } else {
        return Double.NaN;
      }
    }
    if (count == 0 || count > 300) {
      return Double.NaN;
    }
    if (count >= POWERS_OF_TEN.length) {
      return Double.parseDouble(text.replace(mark, '.'));
    }
    double size = digits / POWERS_OF_TEN[markAt < 0 ? 0 : text.length() - 1 - markAt];
    return first == 0 ? size : 0 - size;
  }

  private static Cell untidy(String text, Decimal decimal) {
    String tidy = Normalizer.normalize(text, Normalizer.Form.NFKC).replace('−', '-');
    String word = tidy.toLowerCase(Locale.ROOT);
    if (WORDS_FOR_MISSING.contains(word) || SIGNS_FOR_MISSING.matcher(word).matches()) {
      return MISSING;
    }
    Matcher match = (decimal == Decimal.POINT ? WITH_POINT : WITH_COMMA).matcher(tidy);
    if (!match.matches() || RAISED.matcher(text).find()) { // normalising made 10³ into 103
      return TEXT;
    }
    String digits = match.group("number").replace(decimal.grouping, ' ').replace(decimal.mark, '.');
    double value = Double.parseDouble(digits.replace('’', ' ').replace('\'', ' ').replace(" ", ""));
    Kind kind =
        switch (match.group("bound").replace("=", "")) {
          case "<", "≤" -> Kind.BELOW;
          case ">", "≥" -> Kind.ABOVE;
          default -> Kind.NUMBER;
        };
    return Double.isFinite(value) ? new Cell(kind, value + 0.0, match.group("unit")) : TEXT;
  }

  private static Pattern number(Decimal decimal) {
    String grouped = "[1-9]\\d{0,2}(?:[ '’" + decimal.grouping + "]\\d{3}){1,5}(?!\\d)";
    String mark = "[" + decimal.mark + "]";
    return Pattern.compile(
        "(?<bound>[<>]=?|[≤≥]|) *+(?<number>[-+]?+(?:(?:"
            + grouped
            + "|\\d++)(?:"
            + mark
            + "\\d*+)?+|"
            + mark
            + "\\d++)(?:[eE][-+]?\\d++)?+) *+(?<unit>[\\p{L}%°][^.,]{0,20}|)");
  }
}
