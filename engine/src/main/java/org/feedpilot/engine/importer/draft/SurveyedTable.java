package org.feedpilot.engine.importer.draft;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.engine.importer.DataFiles;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;
import org.feedpilot.engine.importer.table.Table;

/**
 * What the survey found in one table, or in one of several that stand side by side.
 *
 * @param source only its names are of use, as its file is closed
 * @param keys the columns that name its batches
 * @param spans for each name in the last of those, its times
 * @param fields its measurements
 * @param structure the fields of its time, date and batch columns
 */
record SurveyedTable(
    Table source,
    TimeGuess time,
    Optional<Heading> inoculation,
    List<Heading> keys,
    Map<String, DoubleSummaryStatistics> spans,
    Set<TableField> fields,
    Map<Heading, TableField> structure,
    Decimal decimal,
    Optional<DateOrder> dates) {
  TableField field(Heading heading) {
    return Objects.requireNonNull(structure.get(heading));
  }

  String name() {
    return source.sheet().orElse(source.stem());
  }

  String folder() {
    return DataFiles.fullName(source.file().resolveSibling(""));
  }

  /** Whether its own columns or headers name its batches. */
  boolean namesBatches() {
    return !keys.isEmpty() || fields.stream().anyMatch(it -> it.address.namesBatch());
  }

  /** Whether the two have so much in common that they cannot be parts of one batch. */
  boolean isLike(SurveyedTable other) {
    return 2 * fields.stream().filter(other.fields::contains).count()
        > Math.min(fields.size(), other.fields.size());
  }
}
