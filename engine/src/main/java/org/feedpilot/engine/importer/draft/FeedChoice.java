package org.feedpilot.engine.importer.draft;

import static org.feedpilot.engine.importer.draft.Vocabulary.AUXILIARY;
import static org.feedpilot.engine.importer.draft.Vocabulary.DOSE;
import static org.feedpilot.engine.importer.draft.Vocabulary.FEED;
import static org.feedpilot.engine.importer.draft.Vocabulary.RESPIRATION;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.layout.Unit;

/** Picks the feeds among the columns that could be one. */
record FeedChoice(Function<TableField, String> units) {
  /** Those that were named or else the best candidate, and any that are plainly other feeds. */
  List<TableField> among(List<TableField> possible, List<TableField> named) {
    List<TableField> candidates = possible.stream().filter(it -> it.is(FEED)).toList();
    if (candidates.isEmpty() && named.isEmpty()) {
      candidates = possible.stream().filter(it -> isFlow(it) || isAmountFed(it)).toList();
    }
    List<TableField> ranked =
        candidates.stream()
            .sorted(
                Comparator.comparing((TableField it) -> it.trend.isOff())
                    .thenComparing(
                        it -> !it.trend.varies() && !it.is(DOSE) && units.apply(it).isEmpty())
                    .thenComparing(it -> -it.tables)
                    .thenComparing(it -> !FeedGuess.isFlow(units.apply(it)))
                    .thenComparing(it -> !FeedGuess.isAmount(units.apply(it)))
                    .thenComparing(it -> !it.trend.varies())
                    .thenComparing(it -> !it.name.matches("(?i).*feed.*"))
                    .thenComparing(it -> it.is(AUXILIARY)))
            .toList();
    List<TableField> chosen = new ArrayList<>(named);
    for (TableField candidate : ranked) {
      if (chosen.isEmpty()
          || (!candidate.trend.isOff()
              && (candidate.trend.varies() || !units.apply(candidate).isEmpty())
              && chosen.stream().allMatch(it -> isOtherFeed(candidate, it)))) {
        chosen.add(candidate);
      }
    }
    return chosen;
  }

  /** Gas flows are given by the minute. */
  private boolean isFlow(TableField field) {
    String unit = units.apply(field);
    return field.trend.varies()
        && FeedGuess.isFlow(unit)
        && !unit.matches("(?i)l/min|lpm")
        && !field.is(RESPIRATION);
  }

  /** A liquid or a substrate that adds up from nothing, or a balance that is being emptied. */
  private boolean isAmountFed(TableField field) {
    String unit = units.apply(field);
    if (field.is(Vocabulary.BOTTLE)) {
      return FeedGuess.isBottle(field, unit);
    }
    return field.trend.accumulates()
        && field.trend.startsAtZero()
        && (Unit.converts(unit, "L")
            || (FeedGuess.isAmount(unit) && field.is(Vocabulary.SUBSTRATE)))
        && !ColumnNames.words(field.name).matches(".*(consum|uptake|verbrauch).*");
  }

  /** Unlike a feed's total beside its rate, or its setpoint beside its reading. */
  private boolean isOtherFeed(TableField candidate, TableField feed) {
    if (candidate.is(DOSE) != feed.is(DOSE)) {
      return true;
    }
    String plain = ".*(feed|bolus|dose|added).*|[uf] ?\\d";
    return !subject(candidate).equals(subject(feed))
        && Unit.converts(units.apply(candidate), units.apply(feed))
        && !(subject(candidate).isEmpty() && ColumnNames.isTotal(candidate.name))
        && Stream.of(candidate, feed).allMatch(it -> ColumnNames.words(it.name).matches(plain));
  }

  private static String subject(TableField feed) {
    return ColumnNames.words(feed.name)
        .replaceAll(
            "\\b(feed(ing)?|fed|bolus|dose|added|pump|rate|flow|vol\\w*|total|cum\\w*|sp|pv|set ?point|value|actual|planned|target|adjust\\w*|weight)\\b|\\s",
            "");
  }
}
