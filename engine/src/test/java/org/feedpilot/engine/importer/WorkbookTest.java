package org.feedpilot.engine.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.engine.importer.FilesFixture.TABLE;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkbookTest {

  private FilesFixture lab;

  @BeforeEach
  void open(@TempDir Path folder) {
    lab = new FilesFixture(folder);
  }

  private static byte[] workbook(Consumer<Workbook> fill) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var workbook = new Workbook(bytes, "test", "1.0")) {
      fill.accept(workbook);
    }
    return bytes.toByteArray();
  }

  private static Worksheet clean(Worksheet sheet) {
    return clean(sheet, (same, row) -> same.value(row, 0, 2 * (row - 1)));
  }

  private static Worksheet clean(Worksheet sheet, ObjIntConsumer<Worksheet> time) {
    String[][] rows =
        FilesFixture.CLEAN.lines().map(line -> line.split(",")).toArray(String[][]::new);
    sheet.value(0, 0, "time");
    for (int row = 0; row < rows.length; row++) {
      for (int column = 1; column < rows[row].length; column++) {
        if (row == 0) {
          sheet.value(0, column, rows[0][column]);
        } else {
          time.accept(sheet, row);
          sheet.value(row, column, Double.valueOf(rows[row][column]));
        }
      }
    }
    return sheet;
  }

  private static byte[] zip(String part, int megabytes) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry(part));
      for (int i = 0; i < megabytes; i++) {
        zip.write(" ".repeat(1 << 20).getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  @Test
  void eachSheetWithDataIsABatch() throws IOException {
    lab.file(
        "runs.xlsx",
        workbook(
            book -> {
              book.newWorksheet("About").value(0, 0, "Two runs");
              clean(book.newWorksheet("b2"));
              clean(book.newWorksheet("b1"));
            }));
    assertThat(lab.table()).startsWith(TABLE).contains("b2,4,3,9,");
    assertThat(lab.noteText()).contains("Sheets that hold no batch", "\"About\"");
  }

  @Test
  void storedNumbersMixWithTextInAnotherDecimalMark() throws IOException {
    lab.file("b1.xlsx", workbook(book -> clean(book.newWorksheet("S")).value(2, 2, "15,5")));
    assertThat(lab.table()).isEqualTo(TABLE);
  }

  @Test
  void cellsShownAsDatesOrDurationsAreTimes() throws IOException {
    ObjIntConsumer<Worksheet> dates =
        (sheet, row) -> {
          sheet.value(row, 0, LocalDateTime.of(2026, 1, 31, 21, 7).plusHours(2L * row));
          sheet.style(row, 0).format("dd/mm/yy hh:mm").set();
        };
    lab.file("b1.xlsx", workbook(book -> clean(book.newWorksheet("S"), dates)));
    assertThat(lab.table()).isEqualTo(TABLE);
    ObjIntConsumer<Worksheet> durations =
        (sheet, row) -> {
          sheet.value(row, 0, (row - 1) / 12.0);
          sheet.style(row, 0).format("[h]:mm").set();
        };
    lab.file("b1.xlsx", workbook(book -> clean(book.newWorksheet("S"), durations)));
    assertThat(lab.table()).isEqualTo(TABLE);
  }

  /** The clean table, written part by part, with these cells for its times. */
  private static byte[] handMade(boolean strict, int format, String... times) throws IOException {
    String main =
        strict
            ? "http://purl.oclc.org/ooxml/spreadsheetml/main"
            : "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    String links =
        strict
            ? "http://purl.oclc.org/ooxml/officeDocument/relationships"
            : "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    var sheet = new StringBuilder();
    List<String> lines = FilesFixture.CLEAN.lines().toList();
    for (int row = 0; row < lines.size(); row++) {
      List<String> cells = List.of(lines.get(row).split(","));
      sheet.append("<row r='" + (row + 1) + "'>");
      for (int i = 0; i < cells.size(); i++) {
        String cell =
            row == 0
                ? "<c t='inlineStr'><is><t>%s</t></is></c>"
                : i == 0 ? times[row - 1] : "<c><v>%s</v></c>";
        sheet.append(cell.formatted(cells.get(i)));
      }
      sheet.append("</row>");
    }
    String override =
        "<Override PartName='/xl/%s.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml'/>";
    var parts =
        new HashMap<>(
            Map.of(
                "[Content_Types].xml",
                    "<Types>"
                        + override.formatted("workbook", "sheet.main")
                        + (format < 0 ? "" : override.formatted("styles", "styles"))
                        + "</Types>",
                "xl/workbook.xml",
                    "<workbook xmlns='%s' xmlns:r='%s'><sheets><sheet name='S' sheetId='1' r:id='a'/></sheets></workbook>"
                        .formatted(main, links),
                "xl/_rels/workbook.xml.rels",
                    "<Relationships><Relationship Id='a' Type='%s/worksheet' Target='worksheets/s.xml'/></Relationships>"
                        .formatted(links),
                "xl/worksheets/s.xml",
                    "<worksheet xmlns='%s'><sheetData>%s</sheetData></worksheet>"
                        .formatted(main, sheet)));
    if (format >= 0) {
      parts.put(
          "xl/styles.xml",
          "<styleSheet xmlns='%s'><cellXfs><xf numFmtId='0'/><xf numFmtId='%s'/></cellXfs></styleSheet>"
              .formatted(main, format));
    }
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      for (var part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({
    "true, 0, n, 0 2 4",
    "false, -1, n, 0 2 4",
    "true, 22, d, 2026-01-31T22:00:00 2026-02-01 2026-02-01T01:59:59.99999999999680",
    "false, -1, d, 2026-01-31T22:00:00.000Z 2026-02-01T00:00:00Z 2026-02-01T02:00:00Z",
    "true, 46, d, 00:00:00 T02:00:00 PT4H",
    "false, 31, n, 46000.25 46000.333333333333 46000.416666666667",
    "false, 58, n, 46000.25 46000.333333333333 46000.416666666667",
    "false, 32, n, 0 0.083333333333 0.166666666667"
  })
  void strictOoxmlIsoDatesNoStylesAndEastAsianFormatsAreRead(
      boolean strict, int format, String type, String times) throws IOException {
    String[] cells =
        Stream.of(times.split(" "))
            .map(it -> "<c s=\"1\" t=\"" + type + "\"><v>" + it + "</v></c>")
            .toArray(String[]::new);
    assertThat(lab.file("b1.xlsx", handMade(strict, format, cells)).table()).isEqualTo(TABLE);
  }

  @Test
  void aFormulaThatWasNeverCalculatedIsNotTakenForAGap() throws IOException {
    lab.file("b.xlsx", workbook(book -> clean(book.newWorksheet("S")).formula(2, 2, "C2/2")));
    assertThat(lab.refusal()).contains("sheet \"S\" row 3", "=C2/2");
  }

  @Test
  void damagedAndOldWorkbooksAreRefused() throws IOException {
    byte[] whole = workbook(book -> clean(book.newWorksheet("S")));
    assertThat(lab.file("b.xlsx", Arrays.copyOf(whole, 900)).refusal()).contains("damaged");
    byte[] old = {(byte) 0xD0, (byte) 0xCF, 0x11, (byte) 0xE0};
    assertThat(lab.file("b.xlsx", old).refusal()).contains("Save it as xlsx");
  }

  @Test
  void aWorkbookThatExpandsPastTheLimitsIsRefused() throws IOException {
    assertThat(lab.file("b.xlsx", zip("xl/sharedStrings.xml", 33)).refusal()).contains("32 MB");
    assertThat(lab.file("b.xlsx", zip("xl/worksheets/a.xml", 2)).refusal()).contains("one row");
  }

  @Test
  void textPastTheLimitsIsRefused() throws IOException {
    assertThat(lab.file("b.csv", FilesFixture.CLEAN + "6," + "1".repeat(300_000)).refusal())
        .contains("line 5", "262144 characters");
    assertThat(lab.file("b.csv", FilesFixture.CLEAN + "\n".repeat(5_000_000) + "6,1,1,1").refusal())
        .contains("more lines than the limit");
    try (var file = new RandomAccessFile(lab.folder.resolve("b.csv").toFile(), "rw")) {
      file.setLength(513L << 20);
    }
    assertThat(lab.refusal()).contains("512 MB");
  }
}
