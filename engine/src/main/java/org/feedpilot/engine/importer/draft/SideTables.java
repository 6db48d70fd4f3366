package org.feedpilot.engine.importer.draft;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedpilot.engine.importer.draft.SampledColumn.CellType;
import org.feedpilot.engine.importer.header.ColumnNames;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.header.Panes;
import org.feedpilot.engine.importer.table.Row;

/**
 * Finds the columns, set apart by an unnamed one, that list named values or stop well before the
 * times do.
 */
final class SideTables {
  private SideTables() {}

  static Set<Heading> of(
      List<Heading> pane,
      List<Row> rows,
      Heading time,
      Function<Heading, SampledColumn> columns,
      DraftHints hints) {
    Set<Heading> beside = new HashSet<>();
    for (List<Heading> run : Panes.runs(pane)) {
      int first = run.get(0).index();
      int[] filled =
          IntStream.range(0, rows.size())
              .filter(i -> run.stream().anyMatch(it -> !rows.get(i).text(it.index()).isEmpty()))
              .toArray();
      boolean isList =
          columns.apply(run.get(0)).type == CellType.TEXT
              && IntStream.of(filled).mapToObj(i -> rows.get(i).text(first)).distinct().count()
                  == filled.length;
      boolean isShort =
          filled.length > 0
              && filled[filled.length - 1] < filled.length
              && 3 * filled.length <= 2 * rows.size();
      boolean isFamiliar =
          run.stream().allMatch(it -> Vocabulary.isFamiliar(it.name()))
              || run.stream().anyMatch(hints::mentions);
      boolean isApart =
          first > time.index()
              || (isList
                  && isShort
                  && run.size() > 1
                  && !run.contains(time)
                  && run.stream().noneMatch(it -> ColumnNames.mayBeBatch(it.name())));
      if (isApart
          && !isFamiliar
          && (isShort
              || (isList && run.stream().noneMatch(it -> Vocabulary.isFamiliar(it.name()))))) {
        beside.addAll(run);
      }
    }
    return beside;
  }
}
