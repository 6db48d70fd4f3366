package org.feedpilot.engine.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/** A folder of files, a small process, and the notes from importing the files. */
final class FilesFixture {
  static final String CLEAN =
      """
      time,cells,sugar,feed
      0,0.5,20,0
      2,1.25,15.5,0.01
      4,3,9,0.02
      """;

  /** The batch table of {@link #CLEAN}, in a file called b1. */
  static final String TABLE =
      """
      batch,time,cells,sugar,feed
      b1,0,0.5,20,0
      b1,2,1.25,15.5,0.01
      b1,4,3,9,
      """;

  final Path folder;
  final List<String> notes = new ArrayList<>();
  Bioprocess process;

  FilesFixture(Path folder) {
    this.folder = folder;
    layout("");
  }

  /** Sets the process file's data section, in flow style. */
  FilesFixture layout(String data) {
    process =
        ProcessFile.parse(
            """
            format: 1
            name: small
            time: {step: 2, end: 4}
            states:
              cells: {unit: g/L, start: 0.5}
              sugar: {unit: g/L, start: 20}
              store: {unit: g/L, start: 0, measured: false}
            actions:
              feed: {unit: L/h, max: 1}
            reward: cells
            """
                + ("data: {" + data + "}"),
            "small.yaml");
    return this;
  }

  FilesFixture file(String name, String text) {
    return file(name, text.getBytes(UTF_8));
  }

  FilesFixture file(String name, byte[] bytes) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.write(folder.resolve(name), bytes);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<Batch> batches() {
    return BatchFiles.read(process, List.of(folder), notes::add);
  }

  List<String> ids() {
    return batches().stream().map(Batch::id).toList();
  }

  String table() {
    return BatchTable.text(process, batches());
  }

  double[] feeds() {
    double[][] steps = batches().get(0).actionsOn(process.grid());
    return new double[] {steps[0][0], steps[1][0]};
  }

  String noteText() {
    return String.join("\n", notes);
  }

  String refusal() {
    return catchThrowableOfType(InputException.class, this::batches).getMessage();
  }
}
