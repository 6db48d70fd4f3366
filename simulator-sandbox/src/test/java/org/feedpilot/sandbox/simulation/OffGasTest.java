package org.feedpilot.sandbox.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;
import org.feedpilot.sandbox.simulation.Variation.AssayModel;
import org.feedpilot.sandbox.study.ProcessVariants;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The filter's error in cells between assays on baker's yeast, with and without off-gas CO2. Assays
 * come every 4 h with 5% noise, and CO2 each quarter hour with 1%. Nothing was tuned on these
 * seeds.
 */
@Tag("slow")
@Tag("numerical")
class OffGasTest {
  private static final Bioprocess PLANT =
      ProcessFile.read(Path.of("config/bakers-yeast-offgas.yaml"));
  private static final int PAST = 8;
  private static final int FRESH = 40;
  private static final Variation VARIATION =
      new Variation(
          1,
          1,
          0,
          0.01,
          Map.of(
              "cells",
              new AssayModel(4, 0.05, 0.009),
              "glucose",
              new AssayModel(4, 0.05, 0.01),
              "ethanol",
              new AssayModel(4, 0.05, 0.02),
              "volume",
              new AssayModel(1, 0.005, 0)));

  private record Run(Batch batch, double[] cells) {}

  private static Run run(long seed) {
    var culture = new Culture(PLANT, VARIATION, seed);
    double[][] feeds = ExploratoryFeeds.smoothActions(PLANT, Seeds.stream(seed, 9));
    double[] hours = IntStream.rangeClosed(0, 4 * feeds.length).mapToDouble(k -> k / 4.0).toArray();
    double[] co2 = new double[hours.length];
    double[] cells = new double[feeds.length + 1];
    double[][] readings = new double[cells.length][];
    for (int k = 0; k < hours.length; k++) {
      culture.advance(hours[k], feeds[Math.max(0, k - 1) / 4]);
      co2[k] = culture.read()[PLANT.sensorIndex("co2")];
      if (k % 4 == 0) {
        readings[k / 4] = culture.read();
        cells[k / 4] = culture.truth()[0];
      }
    }
    return new Run(
        Batch.of("b" + seed, PLANT, readings, feeds)
            .withMeasurements(Map.of("co2", new Series(hours, co2))),
        cells);
  }

  /** The errors in g/L at the hours between assays, of a model that was trained on one history. */
  private static DoubleStream errors(Bioprocess learner, long history, UnaryOperator<Batch> seen) {
    List<Batch> past =
        IntStream.range(0, PAST)
            .mapToObj(b -> seen.apply(run(Seeds.derive(history, 1, b)).batch))
            .toList();
    Model model = HybridPosterior.calibrate(learner, past, Progress.NONE).model();
    return IntStream.range(0, FRESH)
        .mapToObj(b -> run(Seeds.derive(history, 2, b)))
        .flatMapToDouble(
            fresh -> {
              Estimator estimator = Estimator.of(model, seen.apply(fresh.batch));
              return IntStream.range(0, fresh.cells.length)
                  .filter(t -> t % 4 != 0)
                  .mapToDouble(t -> estimator.at(t).state()[0] - fresh.cells[t]);
            });
  }

  private static double ratio(LongFunction<Bioprocess> learner, long... histories) {
    ToDoubleFunction<UnaryOperator<Batch>> error =
        seen ->
            Statistics.rms(
                LongStream.of(histories)
                    .boxed()
                    .flatMapToDouble(it -> errors(learner.apply(it), it, seen))
                    .toArray());
    return error.applyAsDouble(batch -> batch)
        / error.applyAsDouble(batch -> batch.withMeasurements(Map.of()));
  }

  /** With each value 25% off. */
  private static Bioprocess rough(long history) {
    var random = new Random(7919 * history);
    return ProcessVariants.withParameters(
        PLANT, it -> Map.of("value", it.value() * (random.nextBoolean() ? 1.25 : 0.75)));
  }

  @Test
  void withRoughEquationsOffGasAboutHalvesTheError() {
    assertThat(ratio(OffGasTest::rough, 11, 12, 13)).isLessThan(0.55);
  }

  @Test
  void withTheBalanceAloneItCutsTheErrorByAQuarterOrMore() {
    assertThat(ratio(history -> PLANT.withoutKinetics(), 11, 12)).isLessThan(0.75);
  }
}
