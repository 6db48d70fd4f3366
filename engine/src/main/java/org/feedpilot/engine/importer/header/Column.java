package org.feedpilot.engine.importer.header;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Conversion;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Source.ColumnKind;
import org.feedpilot.engine.layout.Source.SourceRole;
import org.feedpilot.engine.layout.Unit;

/** A column that holds a variable, and how its numbers come into the variable's unit. */
public final class Column {
  private final Heading heading;
  private final Source source;
  private final RowFilter filter;
  private final ColumnKind kind;
  private final Conversion conversion;
  private final boolean hasUnit;
  private final boolean unitIsKnown;
  private final Map<String, Optional<Conversion>> byCellUnit = new HashMap<>();

  /** The process file's unit counts first, then the table's, then the variable's own. */
  Column(Table table, Heading heading, Source source, RowFilter filter) {
    this.heading = heading;
    this.source = source;
    this.filter = filter;
    // A variable called lag_time_min is in its own unit, whatever its name seems to say.
    boolean isBare = heading.text().equals(source.name()) && !heading.name().equals(heading.text());
    String stated = source.scale() == 1 && !isBare ? heading.unit() : "";
    String implied = source.role() == SourceRole.TIME ? ColumnNames.timeUnit(heading.name()) : "";
    String unit = source.unit().orElse(stated.isEmpty() ? implied : stated);
    if (!stated.isEmpty()
        && Unit.of(stated).to(Unit.of(unit)).filter(c -> !c.isIdentity()).isPresent()) {
      throw table.error(
          isIn(stated) + ", but the process file says " + quote(unit) + ". Mend one.");
    }
    kind = source.kindIn(unit);
    Optional<Conversion> found =
        unit.isEmpty() ? Optional.of(Conversion.NONE) : source.conversion(unit, kind);
    if (found.isEmpty()
        && Unit.of(unit).isKnown()
        && !Unit.of(source.target()).powers().isEmpty()) {
      throw table.error(
          isIn(unit)
              + ", which cannot be converted to "
              + quote(source.target())
              + (source.isTotalOfRate(kind) ? " times hours" : "")
              + ". Set its \"unit\" or \"scale\" under \"data\" in the process file.");
    }
    conversion = found.orElse(Conversion.NONE);
    unitIsKnown = found.isPresent();
    hasUnit = unitIsKnown && !unit.isEmpty();
  }

  public Heading heading() {
    return heading;
  }

  public int index() {
    return heading.index();
  }

  /** The header cell, as messages give it. */
  public String title() {
    return heading.text();
  }

  public Source source() {
    return source;
  }

  public String variable() {
    return source.name();
  }

  public ColumnKind kind() {
    return kind;
  }

  public RowFilter filter() {
    return filter;
  }

  /** Whether the process file or the table gives the column a unit. */
  public boolean hasUnit() {
    return hasUnit;
  }

  /** A note for the user if the column's unit was a guess. */
  public Optional<String> unitWarning() {
    if (source.unit().isEmpty() && kind != source.kind().orElse(ColumnKind.HELD)) {
      return Optional.of("The " + isIn(heading.unit()) + ", so was taken as the total fed so far");
    }
    return unitIsKnown
        ? Optional.empty()
        : Optional.of("The " + isIn(heading.unit()) + ", taken to mean " + quote(source.target()));
  }

  /**
   * The value in the variable's unit; for the total of a rate, in that unit times hours. NaN if the
   * unit typed beside the value cannot be converted.
   */
  public double convert(double value, String cellUnit) {
    if (cellUnit.isEmpty() || source.scale() != 1 || cellUnit.equals(heading.unit())) {
      return conversion.apply(value * source.scale());
    }
    return byCellUnit
        .computeIfAbsent(cellUnit, unit -> source.conversion(unit, kind))
        .map(own -> own.apply(value))
        .orElse(Double.NaN);
  }

  private String isIn(String unit) {
    return "column " + quote(heading.text()) + " is in " + quote(unit);
  }
}
