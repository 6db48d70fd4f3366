package org.feedpilot.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;

/** A small culture with an off-gas analyser and a base counter, and batches of it without noise. */
public final class MeasuredToy {
  public static final int CELLS = 0;

  public static final String TEXT =
      """
      format: 2
      name: measured
      time: {step: 2, end: 12}
      states:
        cells:  {unit: g/L, start: 1, spread: 20%}
        sugar:  {unit: g/L, start: 20, spread: 0}
        volume: {unit: L, start: 1, spread: 0}
      actions:
        feed: {unit: L/h, max: 0.1, recipe: 0.02, delivery: 0}
      measurements:
        co2:  {unit: "%", noise: 1%}
        base: {unit: mL, noise: 1%, cumulative: true}
      vessel: {volume: volume, capacity: 3, feeds: [feed]}
      reward: cells * volume - 10 * total(feed)
      kinetics:
        remainder: 0
        parameters:
          mu_max: {value: 0.2, uncertainty: 1%}
        rates:
          mu: mu_max * sugar / (2 + sugar)
        derivatives:
          cells: (mu - feed / volume) * cells
          sugar: feed / volume * (100 - sugar) - 2 * mu * cells
          volume: feed
        measurements:
          co2: 0.04 + 2 * mu * cells * volume
          base: 3 * mu * cells * volume
      """;

  private MeasuredToy() {}

  /** The process, with each text replaced by the one after it. */
  public static Bioprocess process(String... edits) {
    String text = TEXT;
    for (int k = 0; k < edits.length; k += 2) {
      assertThat(text).contains(edits[k]);
      text = text.replace(edits[k], edits[k + 1]);
    }
    return ProcessFile.parse(text, "measured.yaml");
  }

  /** With every sensor read each half hour. The base counter starts at 50. */
  public static Batch batch(Bioprocess plant, double inoculum) {
    Kinetics kinetics = plant.kinetics().orElseThrow();
    double[] inputs = kinetics.inputs(plant.recipe(0));
    double[] hours = IntStream.rangeClosed(0, 24).mapToDouble(k -> k / 2.0).toArray();
    double[][] read = new double[5][hours.length];
    for (int k = 0; k < hours.length; k++) {
      double[] x =
          kinetics.advance(new double[] {inoculum, 20, 1}, inputs, 0, hours[k], Kinetics.FINE);
      for (int i = 0; i < x.length; i++) {
        read[i][k] = x[i];
      }
      read[3][k] = 0.04 + 2 * kinetics.rates(x, inputs, hours[k])[0] * x[0] * x[2];
      read[4][k] = 50 + 3 * (x[0] * x[2] - inoculum);
    }
    List<Series> all = Stream.of(read).map(values -> new Series(hours, values)).toList();
    return Batch.of("b" + inoculum, plant, all.subList(0, 3), List.of(Series.constant(0.02)))
        .withMeasurements(Map.of("co2", all.get(3), "base", all.get(4)));
  }
}
