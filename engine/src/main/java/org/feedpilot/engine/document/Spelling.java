package org.feedpilot.engine.document;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Helps with a misspelt name. */
public final class Spelling {
  private static final int MOST_LISTED = 30;
  private static final int LONGEST_COMPARED = 100;

  private Spelling() {}

  /** A sentence with the nearest valid spelling or, when none is near, the valid ones. */
  public static String hint(String wrong, Collection<String> valid) {
    if (valid.isEmpty()) {
      return "Nothing is valid here: remove it.";
    }
    String nearest =
        valid.stream().sorted().min(Comparator.comparingInt(v -> distance(wrong, v))).orElseThrow();
    if (distance(wrong, nearest) <= Math.max(2, nearest.length() / 3)) {
      return "Did you mean " + Documents.quote(nearest) + "?";
    }
    return valid.stream()
        .sorted()
        .limit(MOST_LISTED)
        .map(Documents::printable)
        .collect(Collectors.joining(", ", "Use one of: ", valid.size() > MOST_LISTED ? "…" : "."));
  }

  private static int distance(String a, String b) {
    return LevenshteinDistance.getDefaultInstance().apply(comparable(a), comparable(b));
  }

  private static String comparable(String name) {
    return name.substring(0, Math.min(name.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
  }
}
