package org.feedpilot.agent.refit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainingJobTest {
  private static final String DATA =
      """
      data:
        time: {column: Age, unit: min}
        separator: semicolon
        decimal: comma
        missing: [lost]
        columns:
          sugar: Glucose
          product: {column: [Titer, Titre], scale: 0.5}
          volume: {column: Level, unit: mL}
          feed: {column: Pump, unit: mL/h}
      """;

  @Test
  void theTrainerReadsALabsFilesAsTrainDoes(@TempDir Path folder) throws IOException {
    Bioprocess process = ProcessFile.parse(TankProcess.TEXT + DATA, "tank.yaml");
    String table =
        """
        Age;Glucose;Titer;Level;Pump
        0;10;2;1000;20
        600;9,5;lost;1200;20
        1200;9,25;42;1400;20
        """;
    List<Path> past = List.of(Files.writeString(folder.resolve("run7.csv"), table));
    var training = new Training.Options(Method.HYBRID, 1, 0);
    new TrainingJob(
            folder, "BR1", process, past, training, 30, true, List.of(), 20, Optional.empty())
        .write(folder);

    TrainingJob job = TrainingJob.read(folder);
    List<Batch> batches = TrainingSet.gather(job).batches();

    assertThat(job.process().hash()).isEqualTo(TankProcess.PROCESS.hash());
    assertThat(Training.hash(batches))
        .isEqualTo(Training.hash(BatchFiles.read(process, past, note -> {})));
    assertThat(batches.get(0).states().get(0).values()).containsExactly(10, 9.5, 9.25);
    assertThat(batches.get(0).states().get(1).values()).containsExactly(1, 21);
    assertThat(batches.get(0).actions().get(0).values()[0]).isCloseTo(0.02, within(1e-12));
  }
}
