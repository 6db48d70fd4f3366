package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_16;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import org.feedpilot.engine.document.Numbers;

/** The sheets of a small culture that is fed by hand, each saved by another person. */
final class UntidyLab {
  static final String DOSE = "Mix 2 (mL)";
  static final double GLUCOSE_IN_FEED = 200;

  private static final double[][] DOSES = {
    {5, 10, 15, 20, 0}, {20, 40, 60, 70, 0}, {0, 30, 20, 60, 0}, {30, 10, 50, 10, 0}
  };

  private UntidyLab() {}

  /** Writes the sheets and a photograph into a new folder. */
  static Path write(Path folder) throws IOException {
    Files.createDirectories(folder);
    Files.writeString(folder.resolve("run 1.csv"), "Flask trial,,,,,\n,,,,,\n" + sheet(0));
    Files.writeString(folder.resolve("run 2.csv"), sheet(1).replace(',', ';').replace('.', ','));
    Files.writeString(
        folder.resolve("run 3.txt"), sheet(2).replace(',', '\t').replace("\n", "\r\n"), UTF_16);
    Files.writeString(
        folder.resolve("run 4.csv"), sheet(3) + "\n,,,,,pump recalibrated afterwards\n");
    Files.write(folder.resolve("flask.jpg"), new byte[] {1, 2, 3});
    return folder;
  }

  /** The same batches as the sheets of one workbook, too large for the server to buffer. */
  static byte[] workbook() throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var workbook = new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      for (int batch = 0; batch < DOSES.length; batch++) {
        var tab = workbook.newWorksheet("run " + (batch + 1));
        List<String> lines = sheet(batch).lines().toList();
        for (int row = 0; row < lines.size(); row++) {
          String[] cells = lines.get(row).split(",", -1);
          for (int column = 0; column < cells.length; column++) {
            if (cells[column].matches("[\\d.]+")) {
              tab.value(row, column, Double.parseDouble(cells[column]));
            } else if (!cells[column].isEmpty()) {
              tab.value(row, column, cells[column]);
            }
          }
        }
      }
      var letters = new Random(1).ints(30_000, 'a', 'z').mapToObj(Character::toString);
      workbook.newWorksheet("Protocol").value(0, 0, letters.collect(Collectors.joining()));
    }
    return bytes.toByteArray();
  }

  /** Monod growth, with a reading and then a dose each day. */
  static String sheet(int batch) {
    var text = new StringBuilder("Day,Cells (g/L),Glucose (g/L),Volume (mL)," + DOSE + ",Notes\n");
    double cells = 1;
    double glucose = 5;
    double volume = 1000;
    for (int day = 0; day < DOSES[batch].length; day++) {
      double dose = DOSES[batch][day];
      double noise = 1 + 0.01 * Math.sin(7 * batch + 3 * day);
      String sugar = glucose < 0.05 ? "<0.05" : String.format(Locale.ROOT, "%.2f", glucose / noise);
      text.append(
          String.format(
              Locale.ROOT,
              "%d,%.2f,%s,%.0f,%s,%s\n",
              day,
              cells * noise,
              sugar,
              volume,
              dose == 0 ? "" : Numbers.text(dose),
              day == 2 ? "foam" : ""));
      cells *= volume / (volume + dose);
      glucose = (glucose * volume + GLUCOSE_IN_FEED * dose) / (volume + dose);
      volume += dose;
      for (int minute = 0; minute < 24 * 60; minute++) {
        double growth = 0.04 * glucose / (1 + glucose + glucose * glucose / 40) * cells / 60;
        cells += growth;
        glucose -= growth / 0.5;
      }
    }
    return text.toString();
  }
}
