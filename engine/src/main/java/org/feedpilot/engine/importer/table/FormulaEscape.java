package org.feedpilot.engine.importer.table;

import java.util.regex.Pattern;

/** The leading apostrophe that keeps a spreadsheet from running a cell's text as a formula. */
public final class FormulaEscape {
  /** Text that would run as a formula, or that is already escaped. */
  private static final Pattern FORMULA = Pattern.compile("'*+\\s*+[=+\\-@]");

  private FormulaEscape() {}

  public static String escape(String text) {
    return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  public static String unescape(String text) {
    return text.startsWith("'") && FORMULA.matcher(text).lookingAt() ? text.substring(1) : text;
  }
}
