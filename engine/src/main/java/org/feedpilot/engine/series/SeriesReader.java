package org.feedpilot.engine.series;

import org.feedpilot.engine.document.Node;

/** Reads a table that a file gives as lists of {@code times} and {@code values}. */
public final class SeriesReader {
  private SeriesReader() {}

  public static Series read(Node table) {
    double[] times = table.get("times").numbers();
    if (times.length == 0) {
      throw table.get("times").error("the list is empty. Give at least one time.");
    }
    for (int i = 1; i < times.length; i++) {
      if (times[i] <= times[i - 1] + Series.INSTANT) {
        throw table.get("times").error("entry " + (i + 1) + " does not rise. Put them in order.");
      }
    }
    return new Series(times, table.get("values").numbers(times.length));
  }
}
