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
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
