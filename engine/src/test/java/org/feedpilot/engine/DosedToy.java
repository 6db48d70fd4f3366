package org.feedpilot.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;

/**
 * A small culture that is fed by hand, and a noise-free simulation of it with doses at any time.
 */
public final class DosedToy {
  public static final int CELLS = 0;
  public static final int SUGAR = 1;
  public static final int VOLUME = 2;

  public static final String TEXT =
      """
      format: 2
      name: dosed
      time: {step: 4, end: 24}
      states:
        cells:  {unit: g/L, start: 1, spread: 2%, noise: 1%}
        sugar:  {unit: g/L, start: 5, spread: 2%, noise: 1%}
        volume: {unit: L, start: 1, spread: 0, noise: 0.2%}
      actions:
        bolus: {unit: L, dose: true, min: 0.01, max: 0.2, recipe: 0.03}
      vessel: {volume: volume, capacity: 2, feeds: [bolus], sample: 0.02}
      reward: cells * volume - 10 * total(bolus)
      balance:
        cells: cells
        feeds: {bolus: {sugar: 200}}
      kinetics:
        remainder: 0
        constants: {K: 1}
        parameters:
          mu_max: {value: 0.15, spread: 2%}
          yield: 0.5
        rates:
          mu: mu_max * sugar / (K + sugar + sugar^2 / 40)
        derivatives:
          cells: mu * cells
          sugar: -mu * cells / yield
          volume: 0
      """;

  private DosedToy() {}

  /** The process, with each text replaced by the one after it. */
  public static Bioprocess process(String... edits) {
    String text = TEXT;
    for (int k = 0; k < edits.length; k += 2) {
      assertThat(text).contains(edits[k]);
      text = text.replace(edits[k], edits[k + 1]);
    }
    return ProcessFile.parse(text, "dosed.yaml");
  }

  /** A batch that is assayed, sampled and then dosed at each of these hours, the first being 0. */
  public static Batch batch(Bioprocess plant, double[] hours, double[] doses) {
    Kinetics kinetics = plant.kinetics().orElseThrow();
    double[][] read = new double[3][hours.length];
    double[] state = plant.start();
    for (int k = 0; k < hours.length; k++) {
      state =
          kinetics.advance(
              state,
              kinetics.inputs(plant.idle()),
              hours[Math.max(0, k - 1)],
              hours[k],
              Kinetics.FINE);
      for (int i = 0; i < read.length; i++) {
        read[i][k] = state[i];
      }
      double kept = state[VOLUME] - 0.02;
      double volume = kept + doses[k];
      double sugar = state[SUGAR] * kept + plant.content(0, SUGAR, hours[k]) * doses[k];
      state = new double[] {state[CELLS] * kept / volume, sugar / volume, volume};
    }
    return Batch.of(
        "b" + Arrays.toString(doses),
        plant,
        Stream.of(read).map(values -> new Series(hours, values)).toList(),
        List.of(new Series(hours, doses)));
  }
}
