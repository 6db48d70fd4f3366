package org.feedpilot.engine.importer.table;

import static org.apache.commons.lang3.time.DurationFormatUtils.formatDuration;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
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

  private enum CellFormat {
    NUMBER,
    PERCENT,
    TIME
  }

  private final Path file;
  private final LocalDateTime dayZero;
  private final Map<Integer, CellFormat> shownByFormat = new HashMap<>();

  private Workbook(Path file, boolean from1904) {
    this.file = file;
    dayZero = from1904 ? LocalDateTime.of(1904, 1, 1, 0, 0) : LocalDateTime.of(1899, 12, 30, 0, 0);
  }

  static void read(Path file, Path content, Consumer<Table> use) throws IOException {
    Callable<ReadableWorkbook> opening =
        () -> {
          checkExpansion(file, content);
          return new ReadableWorkbook(content.toFile(), new ReadingOptions(true, true));
        };
    try (ReadableWorkbook opened = readOrRefuse(file, opening)) {
      var workbook = new Workbook(file, opened.isDate1904());
      for (Sheet sheet : opened.getSheets().toList()) {
        use.accept(new Table(file, Optional.of(sheet.getName()), ' ', () -> workbook.rows(sheet)));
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

  /** Expands every part once and keeps nothing, as the sizes that a zip declares may be wrong. */
  private static void checkExpansion(Path file, Path content) throws IOException {
    try (var zip = new ZipFile(content.toFile())) {
      require(zip.size() <= FileLimits.WORKBOOK_PARTS, file, FileLimits.WORKBOOK_PARTS + " parts");
      long room = FileLimits.FILE_BYTES;
      for (ZipEntry part : Collections.list(zip.entries())) {
        boolean isSheet = part.getName().matches("(?i).*worksheets/[^/]*\\.xml");
        boolean isHeld = part.getName().matches("(?i).*(strings|styles|workbook|types]).*|.*rels");
        long most = isHeld ? Math.min(room, FileLimits.PART_BYTES) : room;
        String limit =
            most < room
                ? FileLimits.PART_BYTES / FileLimits.MEGABYTE + " MB of texts or styles"
                : FileLimits.FILE_BYTES / FileLimits.MEGABYTE + " MB";
        require(part.getSize() <= most, file, limit);
        try (InputStream in = zip.getInputStream(part)) {
          room -= expandedSize(in, most, isSheet, file);
        }
        require(room >= 0, file, limit);
      }
    }
  }

  private static long expandedSize(InputStream in, long most, boolean isSheet, Path file)
      throws IOException {
    byte[] block = new byte[1 << 16];
    long size = 0;
    long rowStart = 0;
    int recent = 0;
    for (int count = in.read(block); count > 0; count = in.read(block)) {
      for (int i = 0; isSheet && i < count; i++) {
        recent = (recent << 8) | (block[i] & 0xFF);
        if ((recent & 0xFFFFFF) == (('r' << 16) | ('o' << 8) | 'w')) {
          rowStart = size + i;
        }
      }
      size += count;
      require(size <= most, file, most / FileLimits.MEGABYTE + " MB in one part");
      require(
          !isSheet || size - rowStart <= FileLimits.WORKBOOK_ROW_BYTES, file, "1 MB in one row");
    }
    return size;
  }

  private static void require(boolean within, Path file, String limit) {
    if (!within) {
      throw new InputException(
          file + ": the workbook expands past the limit of " + limit + ". Save its data as CSV.");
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
    require(stored.getCellCount() <= FileLimits.COLUMNS, file, FileLimits.COLUMNS + " columns");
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
        cells.add(cell.getText());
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
    double days = number.doubleValue();
    Duration since = Duration.ofMillis(Math.round(Math.abs(days) * MILLISECONDS_A_DAY));
    if (days > LONGEST_DURATION_DAYS) {
      return dayZero.plus(since).toString();
    }
    return (days < 0 ? "-" : "") + formatDuration(since.toMillis(), "H:mm:ss.SSS");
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
    if ((id >= 14 && id <= 22) || (id >= 45 && id <= 47) || letters.matches(".*[ydhs].*")) {
      return CellFormat.TIME;
    }
    return id == 9 || id == 10 || letters.contains("%") ? CellFormat.PERCENT : CellFormat.NUMBER;
  }
}
