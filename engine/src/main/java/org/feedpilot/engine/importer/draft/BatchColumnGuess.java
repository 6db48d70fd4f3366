package org.feedpilot.engine.importer.draft;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.draft.SampledColumn.CellType;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.header.RowGroups;

/** Finds the columns that tell one table's batches apart, by what they do to its times. */
final class BatchColumnGuess {
  /** So many of the likeliest columns are tried, alone and in pairs. */
  private static final int MOST_CANDIDATES = 8;

  /** Dated batches that follow one another are at least so many hours apart. */
  private static final double TURNAROUND_HOURS = 12;

  private final RowGroups all;
  private final List<Heading> candidates;

  private BatchColumnGuess(RowGroups all, List<SampledColumn> columns) {
    this.all = all;
    candidates =
        columns.stream()
            .filter(
                it ->
                    ColumnNames.mayBeBatch(it.heading.name())
                        || it.type == CellType.TEXT
                        || Vocabulary.SCHEDULE.has(it.heading.name())
                        || !Vocabulary.isFamiliar(it.heading.name()))
            .filter(it -> all.mayBeLabelledBy(it.heading))
            .sorted(Comparator.comparingInt(BatchColumnGuess::doubt))
            .map(it -> it.heading)
            .limit(MOST_CANDIDATES)
            .toList();
  }

  /** None, one, or two of which the first tells equal names in the second apart. */
  static List<Heading> of(
      RowGroups all, List<SampledColumn> columns, boolean dated, DraftHints hints) {
    List<Heading> given =
        hints.parts().keySet().stream()
            .flatMap(
                name ->
                    columns.stream()
                        .map(it -> it.heading)
                        .filter(
                            it -> DraftHints.names(name, it) && hints.gives(it, ColumnPart.BATCH)))
            .limit(2)
            .toList();
    if (!given.isEmpty()) {
      return given;
    }
    List<SampledColumn> free =
        columns.stream()
            .filter(it -> it.type != CellType.EMPTY && !hints.mentions(it.heading))
            .toList();
    List<Heading> runs =
        free.stream()
            .map(it -> it.heading)
            .filter(it -> ColumnNames.isRun(it.name()))
            .sorted(Comparator.comparingInt(it -> -all.by(it).count()))
            .limit(1)
            .toList();
    return new BatchColumnGuess(all, free).choose(runs, dated);
  }

  private List<Heading> choose(List<Heading> named, boolean dated) {
    RowGroups start = by(named);
    if (readsAsBatches(start)) {
      return !dated || !named.isEmpty()
          ? named
          : candidates.stream()
              .filter(
                  it -> ColumnNames.mayBeBatch(it.name()) || all.by(it).areApart(TURNAROUND_HOURS))
              .limit(1)
              .toList();
    }
    Stream<List<Heading>> pairs =
        (named.isEmpty() ? candidates : named)
            .stream()
                .flatMap(
                    outer ->
                        candidates.stream()
                            .filter(
                                inner ->
                                    !inner.equals(outer)
                                        && (!named.isEmpty()
                                            || all.by(outer).count() <= all.by(inner).count()))
                            .map(inner -> List.of(outer, inner)));
    return Stream.concat(candidates.stream().map(List::of), pairs)
        .filter(
            key ->
                by(key).count() > start.count()
                    && named.stream().allMatch(it -> by(key).by(it).count() == by(key).count()))
        .filter(
            key ->
                readsAsBatches(by(key)) && 4 * by(key).meanSpan() >= (dated ? 0 : start.meanSpan()))
        .filter(
            key ->
                candidates.stream().noneMatch(start::alternatesBy)
                    || key.stream().anyMatch(start::alternatesBy))
        .min(Comparator.comparingInt(key -> by(key).repeats()))
        .orElse(named);
  }

  private boolean readsAsBatches(RowGroups groups) {
    return groups.restarts() == 0 && candidates.stream().noneMatch(groups::alternatesBy);
  }

  private RowGroups by(List<Heading> key) {
    RowGroups groups = all;
    for (Heading column : key) {
      groups = groups.by(column);
    }
    return groups;
  }

  private static int doubt(SampledColumn column) {
    String name = column.heading.name();
    return ColumnNames.isRun(name)
        ? 0
        : ColumnNames.mayBeBatch(name)
            ? 1
            : column.type != CellType.NUMBER ? 2 : column.heading.unit().isEmpty() ? 3 : 4;
  }
}
