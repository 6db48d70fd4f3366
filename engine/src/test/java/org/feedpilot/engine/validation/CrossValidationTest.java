package org.feedpilot.engine.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CrossValidationTest {
  private static Validation validate(Bioprocess process, List<Batch> batches, Double... hours) {
    return CrossValidation.run(
        process, batches, new Training.Options(Method.HYBRID, 1, 0), List.of(hours), Progress.NONE);
  }

  @Test
  void aGoodModelBeatsTheBaselinesWithCalibratedIntervals() {
    Validation result =
        validate(Toy.process(), Toy.batches(Toy.process("value: 0.25", "value: 0.3"), 7, 0.03, 1));
    assertThat(result.product()).isEqualTo("cells");
    assertThat(result.variables())
        .extracting(Validation.Variable::name)
        .containsExactly("cells", "sugar", "volume");
    assertThat(result.variables())
        .allMatch(v -> v.error() < v.meanError() / 2 && v.coverage() > 0.8);
    assertThat(result.verdicts())
        .containsExactly(
            "Made at 0, 4, 8, 12 h, the harvest forecast beats a simple guess from the other batches.");
  }

  @Test
  void aFeedThatNeverVariesIsReportedAsUnidentifiable() {
    List<Batch> varied = Toy.batches(Toy.process(), 3, 0.03, 1);
    List<Batch> batches =
        varied.stream().map(b -> new Batch(b.id(), b.states(), varied.get(0).actions())).toList();
    assertThat(validate(Toy.process(), batches).verdicts())
        .anyMatch(
            verdict ->
                verdict.startsWith("The data cannot show the effect of feed: it is the same"))
        .anyMatch(verdict -> verdict.contains("no better than"));
  }

  @Test
  void eachRowSaysHowManyBatchesItRestsOn() {
    var batches = new ArrayList<>(Toy.batches(Toy.process(), 3, 0.03, 1));
    List<Series> states = new ArrayList<>(batches.get(0).states());
    states.set(0, Series.constant(states.get(0).values()[0]));
    batches.set(0, batches.get(0).withStates(states));
    Validation result = validate(Toy.process(), batches, 4.0);
    assertThat(result.variables())
        .extracting(Validation.Variable::batches)
        .containsExactly(2, 3, 3);
    assertThat(result.harvest()).extracting(Validation.HarvestError::batches).containsExactly(2);
  }

  @Test
  void oneBatchIsTooFew() {
    assertThatThrownBy(() -> validate(Toy.process(), Toy.batches(Toy.process(), 1, 0.03, 1)))
        .hasMessageContaining("at least 2 batches");
  }

  @Test
  @Tag("slow")
  @Tag("numerical")
  void theBaselinesOnTheLabsBatchesMatchAnIndependentCalculation() {
    Path lab = Path.of("../shared/data/lab-batches");
    assumeTrue(Files.exists(lab) || "true".equals(System.getenv("CI")));
    Bioprocess process = ProcessFile.read(Path.of("config/yarrowia.yaml"));
    Validation.HarvestError at72 =
        validate(process, BatchFiles.read(process, List.of(lab), note -> {}), 72.0)
            .harvest()
            .get(0);
    assertThat(at72.meanError()).isCloseTo(31.3, within(0.05));
    assertThat(at72.lineError()).isCloseTo(15.1, within(0.05));
    assertThat(at72.error()).isLessThan(0.6 * at72.meanError());
  }
}
