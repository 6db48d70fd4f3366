package org.feedpilot.sandbox.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DbnOnThePlantTest {
  private static final Path LAB = Path.of("../shared/data/lab-batches");
  private static final Bioprocess YARROWIA = ProcessFile.read(Path.of("config/yarrowia.yaml"));
  private static final Variation NOISY = new Variation(1, 1, 0, 0.1);

  @Test
  @Tag("slow")
  @Tag("numerical")
  void theEightRealBatchesEarnAProfitOfEighty() {
    assumeTrue(Files.isDirectory(LAB) || "true".equals(System.getenv("CI")));
    Policy policy = train(YARROWIA, BatchFiles.read(YARROWIA, List.of(LAB), note -> {}));
    var variation = new Variation(1, 0, 0, 0.04);
    double profit =
        LongStream.range(1000, 1030)
            .mapToDouble(s -> ClosedLoop.run(new Culture(YARROWIA, variation, s), policy).reward())
            .average()
            .orElseThrow();
    assertThat(profit).isGreaterThan(80);
  }

  @Test
  @Tag("slow")
  @Tag("numerical")
  void theKineticsPlayNoPart() {
    Map<String, Object> definition = YARROWIA.definition();
    definition.remove("kinetics");
    List<Batch> batches = ExploratoryFeeds.batches(YARROWIA, NOISY, 3, 1000);
    assertThat(Json.line(train(ProcessFile.of(definition), batches).law()))
        .isEqualTo(Json.line(train(YARROWIA, batches).law()));
  }

  @Tag("slow")
  @Tag("numerical")
  @ParameterizedTest
  @ValueSource(strings = {"integrated", "park-ramirez"})
  void theSameDefaultsImproveOnTheBatchesOfOtherProcesses(String name) {
    Bioprocess process = ProcessFile.read(Path.of("config", name + ".yaml"));
    List<Batch> batches = ExploratoryFeeds.batches(process, NOISY, 15, 1000);
    double past =
        batches.stream()
            .map(batch -> batch.actionsOn(process.grid()))
            .mapToDouble(
                fed -> ClosedLoop.run(new Culture(process, Variation.NONE, 0), fed).reward())
            .average()
            .orElseThrow();
    Policy policy = train(process, batches);
    assertThat(ClosedLoop.run(new Culture(process, Variation.NONE, 0), policy).reward())
        .isGreaterThan(past);
  }

  private static Policy train(Bioprocess process, List<Batch> batches) {
    return Training.train(process, batches, new Training.Options(Method.DBN, 1, 0), Progress.NONE);
  }
}
