package org.feedpilot.cli.workbench;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Rewrites the commands' messages for the pages. They name flags, and keys of a process file that
 * the user never sees unless it is their own.
 */
record PageWording(WorkbenchFolder folder, boolean ownProcess) {
  private static final String OPTIONS = "under Numbers, dates and sheets";

  /** In order, what the pages have in the place of a flag or a key. */
  private static final List<Map.Entry<String, String>> REPLACEMENTS =
      List.of(
          Map.entry("Name it with --\\w+\\. The columns are .*", "Say which it is under Columns."),
          Map.entry(" \\(--\\w+\\)", ""),
          Map.entry("^the draft line \\d+, (?:[\\w.]+\\.)?(\\w+): ", "Check the $1: "),
          Map.entry("(Set|mend) data\\.(decimal|dates)[^.]*", "$1 it " + OPTIONS),
          Map.entry("under data\\.time\\.start.*", OPTIONS + "."),
          Map.entry("data\\.time\\.start gives no other", "no inoculation is given"),
          Map.entry("data\\.time\\.unit(?! to)", "the time's unit under Columns"),
          Map.entry("In the process file, set data\\..*", "Correct it under Columns."),
          Map.entry("set its kind to cumulative under data\\.columns", "say so under Columns"),
          Map.entry(
              "(Set its \"unit\" or|Mend the unit, or give)[^.]*", "Correct it under Columns"),
          Map.entry(" or, if (it means a missing value|each is a batch),.*", "."),
          Map.entry("the column that data\\.batch names", "a column of batch names"),
          Map.entry("What data\\.skip lists", "What could not be read"),
          Map.entry("data\\.skip leaves no batch\\. Shorten it", "no batch can be read"),
          Map.entry("(; )?CHECK: say what it holds under balance\\.feeds", ""),
          Map.entry("CHECK:", "Check:"),
          Map.entry(
              "Add a balance to the process file( \\(.*?\\))?",
              "Say under Culture what is in the feed"),
          Map.entry("kinetics or a balance", "the feed's contents"),
          Map.entry("under balance\\.feeds", "under Culture"),
          Map.entry(",? or [^,.]*--method \\w+", ""),
          Map.entry("with 'feedpilot data'", "under Batches"));

  /** Any other sentence or clause of advice that names a key: the pages offer no way to take it. */
  private static final Pattern OTHER_ADVICE =
      Pattern.compile(
          "(?:(?<=\\.) |; )(?:(?![.;] ).)*?"
              + "(?:\\bdata\\.(?:batch|time|columns|encoding)\\b|\"cumulative: true\"|the process file)"
              + ".*?(?:\\.(?= |$)|$)");

  String of(String message) {
    String text = folder.shorten(message);
    if (ownProcess) {
      return text;
    }
    for (var replacement : REPLACEMENTS) {
      text = text.replaceAll(replacement.getKey(), replacement.getValue());
    }
    return OTHER_ADVICE
        .matcher(text)
        .replaceAll(it -> it.group().startsWith(";") && it.group().endsWith(".") ? "." : "");
  }
}
