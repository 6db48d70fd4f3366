package org.feedpilot.engine.importer.draft;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.ColumnNames;

/** Which columns are online signals of the culture's activity, and not states. */
final class MeasurementGuess {
  private MeasurementGuess() {}

  static boolean isSignal(TableField field) {
    return Vocabulary.MEASUREMENTS.stream().anyMatch(kind -> is(field, kind));
  }

  /** One of each kind. A second would tell the same, and be counted as new evidence. */
  static Stream<TableField> best(List<TableField> fields) {
    return Vocabulary.MEASUREMENTS.stream()
        .flatMap(
            kind ->
                fields.stream()
                    .filter(it -> is(it, kind))
                    .max(
                        Comparator.comparingInt((TableField it) -> it.tables)
                            .thenComparing(MeasurementGuess::isTotal))
                    .stream());
  }

  /** Off-gas also rises through a batch, so the name or the unit must agree. */
  static boolean isTotal(TableField field) {
    String unit = field.address.unit();
    return (FeedGuess.isAmount(unit)
            || ColumnNames.isTotal(field.name)
            || (unit.isEmpty() && field.is(Vocabulary.BASE)))
        && (field.trend.accumulates() || field.trend.drains());
  }

  private static boolean is(TableField field, Vocabulary kind) {
    boolean isGas = kind == Vocabulary.OFF_GAS_CO2 || kind == Vocabulary.OFF_GAS_O2;
    boolean supplied = field.is(Vocabulary.SUPPLIED) || FeedGuess.isFlow(field.address.unit());
    return field.is(kind)
        && field.trend.variesWithinBatches()
        && !field.trend.isBinary()
        && !field.is(Vocabulary.AUXILIARY)
        && !(isGas && supplied);
  }
}
