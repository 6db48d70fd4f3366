package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The expected values are read off the raw files. */
class RealFilesTest {
  private static final Path DATA = Path.of("../shared/data");

  private final List<String> notes = new ArrayList<>();

  @BeforeAll
  static void needTheFiles() {
    assumeTrue(Files.isDirectory(DATA) || "true".equals(System.getenv("CI")));
  }

  @Test
  void theLabsEightBatchesLoadUnchangedAndReadBack(@TempDir Path folder) throws IOException {
    Bioprocess process = ProcessFile.read(Path.of("config/yarrowia.yaml"));
    List<Batch> batches =
        BatchFiles.read(process, List.of(DATA.resolve("lab-batches")), notes::add);

    assertThat(batches).hasSize(8);
    Batch first = batches.get(0);
    assertThat(first.id()).isEqualTo("170506F3");
    assertThat(first.states().get(process.stateIndex("citrate")).held(47.5)).isEqualTo(30.96214286);
    assertThat(first.states().get(process.stateIndex("volume")).held(0)).isEqualTo(0.6);
    assertThat(first.states().get(process.stateIndex("lipid")).isEmpty()).isTrue();
    assertThat(first.actionsOn(process.grid())[1][0])
        .isCloseTo(0.8 * 1.721359002e-3, within(1e-12));
    assertThat(String.join("\n", notes)).contains("LICENSE", "Negative values of feed");

    String table = BatchTable.text(process, batches);
    Path file = Files.writeString(folder.resolve("all.csv"), table);
    assertThat(BatchTable.text(process, BatchFiles.read(process, List.of(file), notes::add)))
        .isEqualTo(table);
  }

  @Test
  void aVendorsLogAndItsAssaysBecomeOneBatchOnOneClock() {
    Bioprocess process = ProcessFile.read(Path.of("config/yeast.yaml"));
    List<Batch> batches =
        BatchFiles.read(process, List.of(DATA.resolve("vendor-export")), notes::add);

    assertThat(batches).hasSize(1);
    List<Series> states = batches.get(0).states();
    // Hour 0 is the assays' first line, at 10:06. The log begins at 10:24:14.
    double logStart = (18 * 60 + 14) / 3600.0;
    assertThat(states.get(0).interpolated(4)).isEqualTo(5.1);
    assertThat(states.get(0).interpolated(25.9)).isEqualTo(34.7);
    assertThat(states.get(1).interpolated(0.9)).isEqualTo(10.94966176);
    assertThat(states.get(2).interpolated(5.25)).isEqualTo(6.471956765);
    assertThat(states.get(2).size()).isEqualTo(19);
    assertThat(states.get(3).interpolated(logStart)).isEqualTo(85.14);
    assertThat(states.get(3).interpolated(logStart + 8)).isEqualTo(39.6206666666667);
    Series feed = batches.get(0).actions().get(0);
    assertThat(feed.mean(0, logStart + 8) * (logStart + 8)).isCloseTo(0.0995, within(1e-9));
    assertThat(feed.mean(0, 30) * 30).isCloseTo(0.3255, within(1e-9));
  }
}
