package org.feedpilot.engine.importer.header;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Conversion;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Source.ColumnKind;
import org.feedpilot.engine.layout.Unit;

/** A column that holds a variable, and how its numbers come into the variable's unit. */
public final class Column {
  private final Heading heading;
  private final Source source;
  private final ColumnKind kind;
  private final Conversion conversion;
  private final boolean unitIsKnown;
  private final boolean isFallback;
  private final Map<String, Optional<Conversion>> byCellUnit = new HashMap<>();

  /** The process file's unit counts first, then the table's, then the variable's own. */
  Column(Table table, Heading heading, Source source, boolean isFallback) {
    this.isFallback = isFallback;
    this.heading = heading;
    this.source = source;
    // A variable called lag_time_min is in its own unit, whatever its name seems to say.
    boolean isBare = heading.text().equals(source.name()) && !heading.name().equals(heading.text());
    String stated = source.scale() == 1 && !isBare ? heading.unit() : "";
    String unit = source.unit().orElse(stated);
    if (!stated.isEmpty()
        && Unit.of(stated).to(Unit.of(unit)).filter(c -> !c.isIdentity()).isPresent()) {
      throw table.error(
          isIn(stated) + ", but the process file says " + quote(unit) + ". Mend one.");
    }
    Unit target = Unit.of(source.target());
    boolean isAmount = !unit.isEmpty() && Unit.of(unit).perHour().to(target).isPresent();
    kind = isAmount ? ColumnKind.CUMULATIVE : source.kind();
    Optional<Conversion> found = unit.isEmpty() ? Optional.of(Conversion.NONE) : from(unit);
    if (found.isEmpty() && Unit.of(unit).isKnown() && !target.powers().isEmpty()) {
      throw table.error(
          isIn(unit)
              + ", which cannot be converted to "
              + quote(source.target())
              + (kind == ColumnKind.CUMULATIVE ? " times hours" : "")
              + ". Set its \"unit\" or \"scale\" under \"data\" in the process file.");
    }
    conversion = found.orElse(Conversion.NONE);
    unitIsKnown = found.isPresent();
  }

  public int index() {
    return heading.index();
  }

  /** The header cell, as messages give it. */
  public String title() {
    return heading.text();
  }

  public String variable() {
    return source.name();
  }

  public ColumnKind kind() {
    return kind;
  }

  /** Whether the process file or the table gives the column a unit. */
  public boolean hasUnit() {
    return source.unit().isPresent() || (unitIsKnown && !heading.unit().isEmpty());
  }

  /** A note for the user if the column's unit was a guess. */
  public Optional<String> unitWarning() {
    if (isFallback && heading.unit().isEmpty()) {
      return Optional.of(
          "The column %s is not the one under \"data\", so was taken to be in %s"
              .formatted(quote(title()), quote(source.target())));
    }
    if (kind != source.kind()) {
      return Optional.of("The " + isIn(heading.unit()) + ", so was taken as the total fed so far");
    }
    return unitIsKnown
        ? Optional.empty()
        : Optional.of("The " + isIn(heading.unit()) + ", taken to mean " + quote(source.target()));
  }

  /**
   * The value in the variable's unit; for a cumulative column, in that unit times hours. NaN if the
   * unit typed beside the value cannot be converted.
   */
  public double convert(double value, String cellUnit) {
    if (cellUnit.isEmpty() || source.scale() != 1 || cellUnit.equals(heading.unit())) {
      return conversion.apply(value * source.scale());
    }
    return byCellUnit
        .computeIfAbsent(cellUnit, this::from)
        .map(own -> own.apply(value))
        .orElse(Double.NaN);
  }

  private Optional<Conversion> from(String text) {
    Unit unit = Unit.of(text);
    return (kind == ColumnKind.CUMULATIVE ? unit.perHour() : unit).to(Unit.of(source.target()));
  }

  private String isIn(String unit) {
    return "column " + quote(heading.text()) + " is in " + quote(unit);
  }
}
