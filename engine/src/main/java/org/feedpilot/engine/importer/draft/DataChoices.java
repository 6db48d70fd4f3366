package org.feedpilot.engine.importer.draft;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;

/**
 * What a trial reading has settled for the {@code data} section, beyond what the survey shows.
 *
 * @param dropped the columns that cannot be read, each with its reason
 * @param skipped the batches that cannot be read, each with its reason
 * @param starts hour 0 by batch
 */
record DataChoices(
    Optional<Decimal> decimal,
    Optional<DateOrder> dates,
    Optional<NamingGuess> naming,
    Map<TableField, String> dropped,
    Map<String, String> skipped,
    Map<String, String> starts) {
  static DataChoices of(DraftHints hints) {
    return new DataChoices(
        hints.decimal(), hints.dates(), Optional.empty(), Map.of(), Map.of(), Map.of());
  }

  DataChoices withDialect(Optional<Decimal> mark, Optional<DateOrder> order) {
    return new DataChoices(
        decimal.or(() -> mark), dates.or(() -> order), naming, dropped, skipped, starts);
  }

  DataChoices withNaming(NamingGuess guess) {
    return new DataChoices(decimal, dates, Optional.of(guess), dropped, skipped, starts);
  }

  DataChoices without(TableField column, String reason) {
    var all = new HashMap<>(dropped);
    all.put(column, reason);
    return new DataChoices(decimal, dates, naming, all, skipped, starts);
  }

  DataChoices withBatches(Map<String, String> unreadable, Map<String, String> hourZero) {
    return new DataChoices(decimal, dates, naming, dropped, unreadable, hourZero);
  }
}
