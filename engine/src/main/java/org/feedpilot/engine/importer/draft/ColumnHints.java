package org.feedpilot.engine.importer.draft;

import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;

/** What the user has said of their tables, by column name. Whatever is empty is guessed. */
public record ColumnHints(
    List<String> time,
    List<String> feeds,
    List<String> states,
    Optional<String> product,
    Optional<Decimal> decimal,
    Optional<DateOrder> dates) {}
