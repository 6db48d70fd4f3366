package org.feedpilot.engine.importer;

import static org.feedpilot.engine.document.Documents.quote;

import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.header.Header.ColumnGroup;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.Cell;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Dialect;
import org.feedpilot.engine.importer.table.Numerals;
import org.feedpilot.engine.importer.table.Row;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.importer.table.Timestamp;

/** Reads the time of each row, in the order of the rows. */
final class TimeColumn {
  // No batch lasts for decades: such numbers count from 1970 or, in spreadsheets, from 1900.
  private static final double LEAST_UNIX_HOURS = 260_000;
  private static final double LEAST_SERIAL_HOURS = 870_000;
  private static final double MOST_SERIAL_HOURS = 1_750_000;
  private static final double SERIAL_HOURS_IN_1970 = 25_569 * 24;

  /**
   * A time within so many seconds of a whole one, or this share of itself, has a rounding error.
   */
  private static final double ROUNDING_SECONDS = 0.005;

  private static final double SINGLE_PRECISION = 1e-7;
  private static final Pattern TIME_OF_DAY = Pattern.compile("\\d\\d?:");

  /** A time on some clock. */
  record Time(TimeBase timeBase, double value) {}

  private final Table table;
  private final long headerLine;
  private final Optional<Heading> dateColumn;
  private final Column column;
  private final Numerals numerals;
  private final Optional<ZoneId> zone;
  private Optional<DateOrder> order;
  private String date = "";
  private double previousSeconds = Double.NEGATIVE_INFINITY;
  private String firstDuration = "";
  private double longestDuration;
  private double previousDuration;
  private boolean couldBeTimeOfDay;

  TimeColumn(Table table, long headerLine, ColumnGroup block, Numerals numerals, Dialect dialect) {
    this.table = table;
    this.headerLine = headerLine;
    this.dateColumn = block.date();
    this.column = block.time();
    this.numerals = numerals;
    this.zone = dialect.zone();
    this.order = dialect.dates();
  }

  /** Empty if the row has no time, as a remark has none. */
  Optional<Time> read(Row row) {
    String text = row.text(column.index());
    if (!hasDigit(text)) {
      return Optional.empty();
    }
    if (text.indexOf(':') < 0) {
      Cell cell = numerals.read(row, column.index());
      double hours = column.convert(cell.value(), cell.unit());
      if (cell.kind() == Cell.CellKind.NUMBER && Double.isFinite(hours)) {
        return Optional.of(counted(hours));
      }
      if (cell.kind() == Cell.CellKind.MISSING) {
        return Optional.empty();
      }
      OptionalDouble day = Timestamp.dayLabel(text);
      if (day.isPresent()) {
        return Optional.of(new Time(TimeBase.ELAPSED, day.getAsDouble()));
      }
    }
    if (dateColumn.isPresent() && TIME_OF_DAY.matcher(text).lookingAt()) {
      String own = row.text(dateColumn.get().index());
      date = own.isEmpty() ? date : asDate(own);
      return Optional.of(dated(row, date + " " + text));
    }
    // Once a row had a date, no other may have a duration.
    OptionalDouble duration =
        Double.isFinite(previousSeconds) ? OptionalDouble.empty() : Timestamp.duration(text);
    return Optional.of(
        duration.isPresent() ? elapsed(row, duration.getAsDouble()) : dated(row, text));
  }

  /** Refuses times such as 10:06 that could as well be read from a wall clock. */
  void finish() {
    if (couldBeTimeOfDay && longestDuration < 24 && !column.hasUnit()) {
      throw new InputException(
          firstDuration
              + " could be a time of day or an elapsed time. In the process file, set"
              + " data.time.date to the column of dates, or data.time.unit to h.");
    }
  }

  /** The seconds from 1970, on the clock that a timestamp and the declared zone allow. */
  static Time time(Timestamp stamp, Optional<ZoneId> zone, double notBefore) {
    Optional<ZoneId> known = stamp.offset().map(ZoneId.class::cast).or(() -> zone);
    ZonedDateTime moment = stamp.local().atZone(known.orElse(ZoneOffset.UTC));
    if (moment.toEpochSecond() + 1 <= notBefore) {
      moment = moment.withLaterOffsetAtOverlap(); // the hour that autumn repeats
    }
    return new Time(
        known.isPresent() ? TimeBase.UTC : TimeBase.LOCAL,
        moment.toEpochSecond() + moment.getNano() / 1e9);
  }

  /**
   * The batch's hour 0, if this row's cell gives it: as a date, or as the time since then. DASware
   * writes that as a date counted from a spreadsheet's day 0, and leaves it at 0 until inoculation.
   */
  Optional<Time> inoculation(Row row, Heading heading, Time now) {
    String text = row.text(heading.index());
    if (!hasDigit(text) || now.timeBase() == TimeBase.ELAPSED) {
      return Optional.empty();
    }
    Optional<Timestamp> stamp = Timestamp.read(text, order.orElse(DateOrder.DAY_FIRST));
    if (stamp.isPresent() && stamp.get().local().getYear() > 1900) {
      return Optional.of(time(stamp.get(), zone, Double.NEGATIVE_INFINITY));
    }
    double hours =
        stamp.isPresent()
            ? stamp.get().local().toEpochSecond(ZoneOffset.UTC) / 3600.0 + SERIAL_HOURS_IN_1970
            : Timestamp.duration(text)
                .orElseThrow(
                    () ->
                        table.error(
                            row,
                            heading.text(),
                            quote(text)
                                + " is neither a date nor a duration such as 26:30. Mend it, or data.time.inoculation."));
    return Optional.of(new Time(now.timeBase(), Math.rint(now.value() - 3600 * hours)))
        .filter(unused -> hours > 0);
  }

  /** A culture's days may be numbered, and then count from 1970. */
  private static String asDate(String text) {
    OptionalDouble day =
        Timestamp.dayLabel(
            text.length() <= 3 && Character.isDigit(text.charAt(0)) ? "d" + text : text);
    return day.isPresent()
        ? LocalDate.ofEpochDay((long) day.getAsDouble() / 24).toString()
        : text.replace("T00:00", "");
  }

  private static boolean hasDigit(String text) {
    return !text.isEmpty()
        && (Character.isDigit(text.charAt(0)) || text.chars().anyMatch(Character::isDigit));
  }

  private Time counted(double hours) {
    if (hours < LEAST_UNIX_HOURS || hours > MOST_SERIAL_HOURS || !column.hasUnit()) {
      double second = Math.rint(3600 * hours);
      boolean whole =
          Math.abs(3600 * hours - second) < Math.max(ROUNDING_SECONDS, SINGLE_PRECISION * second);
      return new Time(TimeBase.ELAPSED, whole ? second / 3600 + 0.0 : hours);
    }
    boolean unix = hours < LEAST_SERIAL_HOURS;
    double millis = Math.rint(3.6e6 * (unix ? hours : hours - SERIAL_HOURS_IN_1970));
    return new Time(unix ? TimeBase.UTC : TimeBase.LOCAL, millis / 1000);
  }

  private Time elapsed(Row row, double hours) {
    if (firstDuration.isEmpty()) {
      firstDuration = table.place(row, column.title()) + ": " + quote(row.text(column.index()));
      couldBeTimeOfDay = hours > 0;
    }
    couldBeTimeOfDay |= hours > 0 && hours < previousDuration;
    previousDuration = hours;
    longestDuration = Math.max(longestDuration, hours);
    return new Time(TimeBase.ELAPSED, hours);
  }

  private Time dated(Row row, String text) {
    if (order.isEmpty() && Timestamp.dependsOnOrder(text)) {
      Heading dates = dateColumn.filter(it -> !date.isEmpty()).orElse(column.heading());
      order = Optional.of(DateOrder.of(table, dates.index(), dates.text(), headerLine));
    }
    Optional<Timestamp> stamp = Timestamp.read(text, order.orElse(DateOrder.DAY_FIRST));
    if (stamp.isEmpty()) {
      String cure =
          "Write a number with the table's decimal mark, a duration such as 26:30 or a date such as 2026-02-01 10:06.";
      throw table.error(row, column.title(), quote(text) + " is not a time. " + cure);
    }
    Time time = time(stamp.get(), zone, previousSeconds);
    previousSeconds = time.value();
    return time;
  }
}
