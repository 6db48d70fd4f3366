package org.feedpilot.engine.importer.table;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.io.NumberInput;

/**
 * What a cell says about a measurement.
 *
 * @param value NaN unless the cell {@link #hasNumber}
 * @param unit the text after the number, if any
 */
public record Cell(CellKind kind, double value, String unit) {

  /** The forms a cell takes. */
  public enum CellKind {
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

  private static final Cell EMPTY = new Cell(CellKind.EMPTY, Double.NaN, "");
  private static final Cell MISSING = new Cell(CellKind.MISSING, Double.NaN, "");
  private static final Cell TEXT = new Cell(CellKind.TEXT, Double.NaN, "");

  private static final Set<String> WORDS_FOR_MISSING =
      Set.of("na", "n/a", "n.a.", "n.a", "nan", "nd", "n.d.", "n.d", "n/d", "null", "none", ".");
  private static final Pattern SIGNS_FOR_MISSING =
      Pattern.compile("[-–—?]++|#n/?[av]|#[\\p{L}/0¡¿]++[!?]|<\\s*+(lod|loq|dl)");
  private static final Pattern WITH_POINT = number(Decimal.POINT);
  private static final Pattern WITH_COMMA = number(Decimal.COMMA);
  private static final Pattern SUPERSCRIPT = Pattern.compile("\\d[\\p{No}⁻]");

  public boolean hasNumber() {
    return !Double.isNaN(value);
  }

  public static Cell read(String text, Decimal decimal) {
    if (text.isEmpty()) {
      return EMPTY;
    }
    if (!isPlain(text, decimal.mark)) {
      return parseIrregular(text, decimal);
    }
    return of(CellKind.NUMBER, text.replace(decimal.mark, '.'), "");
  }

  private static Cell of(CellKind kind, String number, String unit) {
    double value = NumberInput.parseDouble(number, true);
    return Double.isFinite(value) ? new Cell(kind, value + 0.0, unit) : TEXT;
  }

  /** Nearly every cell of a long log is like -1.5 or 2E-3, and a pattern would be slow on them. */
  private static boolean isPlain(String text, char mark) {
    int first = text.charAt(0) == '-' ? 1 : 0;
    int end = afterDigits(text, first);
    if (end == first) {
      return false;
    }
    if (end < text.length() && text.charAt(end) == mark) {
      end = afterDigits(text, end + 1);
    }
    if (end + 1 < text.length() && Character.toUpperCase(text.charAt(end)) == 'E') {
      int exponent = "+-".indexOf(text.charAt(end + 1)) < 0 ? end + 1 : end + 2;
      return exponent < text.length() && afterDigits(text, exponent) == text.length();
    }
    return end == text.length();
  }

  private static int afterDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }

  private static Cell parseIrregular(String text, Decimal decimal) {
    String normalised = Normalizer.normalize(text, Normalizer.Form.NFKC).replace('−', '-');
    String word = normalised.toLowerCase(Locale.ROOT);
    if (WORDS_FOR_MISSING.contains(word) || SIGNS_FOR_MISSING.matcher(word).matches()) {
      return MISSING;
    }
    Matcher match = (decimal == Decimal.POINT ? WITH_POINT : WITH_COMMA).matcher(normalised);
    if (!match.matches() || SUPERSCRIPT.matcher(text).find()) { // normalising made 10³ into 103
      return TEXT;
    }
    String digits = match.group("number").replace(decimal.grouping, ' ').replace(decimal.mark, '.');

    CellKind kind =
        switch (match.group("bound").replace("=", "")) {
          case "<", "≤" -> CellKind.BELOW;
          case ">", "≥" -> CellKind.ABOVE;
          default -> CellKind.NUMBER;
        };
    return of(kind, digits.replace("’", "").replace("'", "").replace(" ", ""), match.group("unit"));
  }

  private static Pattern number(Decimal decimal) {
    String grouped = "[1-9]\\d{0,2}(?:[ '’" + decimal.grouping + "]\\d{3}){1,5}(?!\\d)";
    String mark = "[" + decimal.mark + "]";
    String digits = "(?:(?:" + grouped + "|\\d++)(?:" + mark + "\\d*+)?+|" + mark + "\\d++)";
    String number = "(?<number>[-+]?+" + digits + "(?:[eE][-+]?\\d++)?+)";
    return Pattern.compile(
        "(?<bound>[<>]=?|[≤≥]|) *+" + number + " *+(?<unit>[\\p{L}%°][^.,]{0,20}|)");
  }
}
