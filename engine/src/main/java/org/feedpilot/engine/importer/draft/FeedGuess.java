package org.feedpilot.engine.importer.draft;

import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.layout.Unit;

/**
 * How a column records a feed.
 *
 * @param remark what the user should check, or ""
 */
record FeedGuess(ColumnPart part, String remark) {
  /** The unit decides between a rate and an amount, then the name, then the values. */
  static FeedGuess of(TableField feed, String unit) {
    ColumnTrend trend = feed.trend;
    boolean saysTotal = ColumnNames.isTotal(feed.name);
    if (isFlow(unit)) {
      return new FeedGuess(
          ColumnPart.RATE,
          saysTotal && trend.accumulates()
              ? "CHECK: its unit is a rate's, but it looks like a running total"
              : "");
    }
    if (feed.is(Vocabulary.DOSE) && (isAmount(unit) || !feed.is(Vocabulary.RATE))) {
      return new FeedGuess(
          saysTotal && trend.mayAccumulate() ? ColumnPart.DOSE_TOTAL : ColumnPart.DOSE, "");
    }
    if (isBottle(feed, unit)) {
      return new FeedGuess(
          ColumnPart.TOTAL,
          feed.is(Vocabulary.BOTTLE)
              ? ""
              : "CHECK: a mass that only falls, so taken as what is left to feed, and not as doses");
    }
    if (saysTotal && (trend.mayAccumulate() || (isAmount(unit) && trend.rises()))) {
      return new FeedGuess(ColumnPart.TOTAL, "");
    }
    if (isAmount(unit)) {
      boolean isTotal =
          (trend.accumulates() || trend.isOff())
              && trend.explainsVolume(ColumnPart.TOTAL, ColumnPart.DOSE).orElse(ColumnPart.TOTAL)
                  == ColumnPart.TOTAL;
      return isTotal
          ? new FeedGuess(
              ColumnPart.TOTAL,
              "CHECK: an amount that never falls, so taken as the total fed so far, and not as doses")
          : new FeedGuess(
              ColumnPart.DOSE,
              "CHECK: an amount that is no running total, so taken as a dose in each row");
    }
    if (feed.is(Vocabulary.RATE) || !trend.accumulates()) {
      return new FeedGuess(ColumnPart.RATE, "");
    }
    boolean looksTotal =
        trend.growsFromZero()
            || ColumnNames.words(feed.name).matches(".*\\b(fed|added|vol\\w*|amount|mass)\\b.*");
    return trend
                .explainsVolume(ColumnPart.TOTAL, ColumnPart.RATE)
                .orElse(looksTotal ? ColumnPart.TOTAL : ColumnPart.RATE)
            == ColumnPart.TOTAL
        ? new FeedGuess(
            ColumnPart.TOTAL,
            "CHECK: it never falls, so taken as the total fed so far, and not as a rate")
        : new FeedGuess(
            ColumnPart.RATE,
            "CHECK: taken as a rate, though it never falls and could be a running total");
  }

  /** Whether it is what is left to feed. */
  static boolean isBottle(TableField feed, String unit) {
    ColumnTrend trend = feed.trend;
    return feed.is(Vocabulary.BOTTLE)
        ? trend.mayDrain() && !trend.accumulates()
        : Unit.converts(unit, "g")
            && trend.drains()
            && !trend.accumulates()
            && trend.explainsVolume(ColumnPart.TOTAL, ColumnPart.DOSE).isEmpty();
  }

  static boolean isFlow(String unit) {
    return Stream.of("L/h", "g/h", "mol/h").anyMatch(flow -> Unit.converts(unit, flow));
  }

  static boolean isAmount(String unit) {
    return Stream.of("L", "g", "mol").anyMatch(amount -> Unit.converts(unit, amount));
  }

  static boolean isConcentration(String unit) {
    return Stream.of("g/L", "mol/L").anyMatch(it -> Unit.converts(unit, it));
  }
}
