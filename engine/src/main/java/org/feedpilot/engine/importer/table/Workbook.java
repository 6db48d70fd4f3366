package org.feedpilot.engine.importer.table;

import static org.apache.commons.lang3.time.DurationFormatUtils.formatDuration;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;

/** An xlsx file. Cells come out as the text that a CSV export of them would best have. */
final class Workbook {
  private static final double MILLISECONDS_A_DAY = 86_400_000;

  /** A time above this is a date, and one below it a duration, whichever way it is shown. */
  private static final double LONGEST_DURATION_DAYS = 1000;

  /** A workbook has no time zones, so the Z that some programs add means nothing. */
  private static final Pattern ISO =
      Pattern.compile(
          "(?=[\\dP]|T\\d)(\\d{4}-\\d\\d-\\d\\d)?(?:T?(\\d\\d:\\d\\d:\\d\\d(?:\\.\\d{1,9})?)\\d*+Z?)?|(P[\\dDTHMS.]{2,40})");

  /** The built-in date and time formats: common, East Asian and Thai. */
  private static final Pattern TIME_FORMATS =
      Pattern.compile("1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01]");

  private enum CellFormat {
    NUMBER,
    PERCENT,
    TIME
  }

  private final Path file;
  private final LocalDateTime dayZero;
  private final boolean hasIsoDates;
  private final Map<Integer, CellFormat> shownByFormat = new HashMap<>();

  private Workbook(Path file, boolean from1904, boolean hasIsoDates) {
    this.file = file;
    this.hasIsoDates = hasIsoDates;
    dayZero = from1904 ? LocalDateTime.of(1904, 1, 1, 0, 0) : LocalDateTime.of(1899, 12, 30, 0, 0);
  }

  static void read(Path file, Path content, Consumer<Table> use) throws IOException {
    WorkbookPackage parts = readOrRefuse(file, () -> WorkbookPackage.examine(file, content));
    if (!parts.needsRewriting()) {
      read(file, content, parts, use);
      return;
    }
    Path copy = Files.createTempFile("feedpilot", ".xlsx");
    try {
      WorkbookPackage.transitional(content, copy);
      read(file, copy, parts, use);
    } finally {
      Files.delete(copy);
    }
  }

  private static void read(Path file, Path content, WorkbookPackage parts, Consumer<Table> use)
      throws IOException {
    var options = new ReadingOptions(parts.hasStyles(), true);
    try (var opened = readOrRefuse(file, () -> new ReadableWorkbook(content.toFile(), options))) {
      var workbook = new Workbook(file, opened.isDate1904(), parts.needsRewriting());
      for (Sheet sheet : opened.getSheets().toList()) {
        Optional<String> name = Optional.of(sheet.getName());
        use.accept(
            new Table(file, name, Table.TableForm.WORKBOOK, ' ', () -> workbook.rows(sheet)));
      }
    }
  }

  /** The library reports damage by exceptions of many kinds. */
  private static <T> T readOrRefuse(Path file, Callable<T> reading) {
    try {
      return reading.call();
    } catch (InputException e) {
      throw e;
    } catch (Exception e) {
      throw new InputException(
          file + ": this is not an xlsx workbook, or it is damaged. Save it as xlsx or CSV.", e);
    }
  }

  private Stream<Row> rows(Sheet sheet) {
    var stored = readOrRefuse(file, sheet::openStream);
    var rows = stored.iterator();
    return Stream.generate(() -> readOrRefuse(file, () -> rows.hasNext() ? row(rows.next()) : null))
        .takeWhile(Objects::nonNull)
        .onClose(stored::close);
  }

  private Row row(org.dhatim.fastexcel.reader.Row stored) {
    WorkbookPackage.require(
        stored.getCellCount() <= FileLimits.COLUMNS, file, FileLimits.COLUMNS + " columns");
    var cells = new ArrayList<String>(stored.getCellCount());
    var numbers = new BitSet();
    for (org.dhatim.fastexcel.reader.Cell cell : stored) {
      if (cell == null) {
        cells.add("");
      } else if (cell.getValue() instanceof BigDecimal number) {
        numbers.set(cells.size());
        cells.add(text(number, shown(cell)));
      } else if (cell.getValue() == null && cell.getFormula() != null) {
        cells.add("=" + cell.getFormula()); // never calculated, which is not the same as empty
      } else {
        cells.add(hasIsoDates ? isoText(cell.getText()) : cell.getText());
      }
    }
    return new Row(stored.getRowNum(), cells, numbers);
  }

  private String text(BigDecimal number, CellFormat shown) {
    if (shown == CellFormat.NUMBER) {
      return number.toString();
    }
    if (shown == CellFormat.PERCENT) {
      return number.scaleByPowerOfTen(2) + "%";
    }
    return timeText(number.doubleValue());
  }

  private String timeText(double days) {
    Duration since = Duration.ofMillis(Math.round(Math.abs(days) * MILLISECONDS_A_DAY));
    if (days > LONGEST_DURATION_DAYS) {
      return dayZero.plus(since).toString();
    }
    return (days < 0 ? "-" : "") + formatDuration(since.toMillis(), "H:mm:ss.SSS");
  }

  /**
   * An ISO 8601 date, time or duration, as the same cell would be if it were stored as a number.
   */
  private String isoText(String text) {
    Matcher iso = ISO.matcher(text);
    if (text.isEmpty() || !iso.matches()) {
      return text;
    }
    try {
      LocalDateTime moment =
          iso.group(1) == null ? dayZero : LocalDate.parse(iso.group(1)).atStartOfDay();
      Duration since =
          Duration.between(dayZero, moment)
              .plus(
                  iso.group(2) == null
                      ? Duration.ZERO
                      : Duration.between(LocalTime.MIN, LocalTime.parse(iso.group(2))))
              .plus(iso.group(3) == null ? Duration.ZERO : Duration.parse(iso.group(3)));
      return timeText((since.getSeconds() + since.getNano() / 1e9) * 1000 / MILLISECONDS_A_DAY);
    } catch (DateTimeException notATime) {
      return text;
    }
  }

  private CellFormat shown(org.dhatim.fastexcel.reader.Cell cell) {
    Integer format = cell.getDataFormatId();
    return format == null
        ? CellFormat.NUMBER
        : shownByFormat.computeIfAbsent(format, id -> shown(id, cell.getDataFormatString()));
  }

  /** Built-in formats are known by their numbers; a custom one by the letters of its code. */
  private static CellFormat shown(int id, @Nullable String code) {
    String letters =
        Objects.toString(code, "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general", "");
    if (TIME_FORMATS.matcher(Integer.toString(id)).matches() || letters.matches(".*[ydhs].*")) {
      return CellFormat.TIME;
    }
    return id == 9 || id == 10 || letters.contains("%") ? CellFormat.PERCENT : CellFormat.NUMBER;
  }
}
