package org.feedpilot.engine.importer.draft;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.series.Series;

/** The numbers that past batches suggest for a process file. */
record SuggestedValues(List<Batch> batches, double step, double end) {
  /** For a draft that reads no batch yet. */
  static final SuggestedValues NONE = new SuggestedValues(List.of(), 1, 24);

  /** For a first reading: one step longer than any batch. */
  static final SuggestedValues UNKNOWN = new SuggestedValues(List.of(), 1e5, 1e5);

  private static final int MOST_STEPS = 48;

  /** Samples that are drawn by hand may be this share of a step apart, on average. */
  private static final double JITTER = 0.9;

  private static final double[] ROUND_HOURS = {0.05, 0.1, 0.25, 0.5, 1, 2, 4, 6, 12, 24, 48, 168};

  /** The harvest is where the median batch's samples end, in a whole number of round steps. */
  static SuggestedValues of(List<Batch> batches) {
    double[] ends =
        batches.stream()
            .mapToDouble(Batch::lastSampleTime)
            .map(t -> Double.isNaN(t) ? 0 : t)
            .sorted()
            .toArray();
    double last = ends[(ends.length - 1) / 2];
    if (last <= 0) {
      throw new InputException(
          "The batches have no samples after hour 0. Check the time column (--time).");
    }
    // Steps much shorter than the time between samples would only be guessed at, and a dose is
    // given after a sample.
    int samples =
        batches.stream().flatMap(b -> b.states().stream()).mapToInt(Series::size).max().orElse(2);
    boolean dosed = batches.stream().anyMatch(batch -> !batch.doses().isEmpty());
    double least =
        last
            / Math.min(MOST_STEPS, (dosed ? 1 : 3) * Math.max(1, samples - 1))
            * (dosed ? JITTER : 1);
    double step =
        Arrays.stream(ROUND_HOURS)
            .filter(hours -> hours >= least && hours <= last)
            .findFirst()
            .orElse(Numbers.round(least, 2));
    return new SuggestedValues(
        batches,
        step,
        Numbers.round(step * Math.floor(last / step + (dosed ? 1 - JITTER : 1e-6)), 12));
  }

  double[] times() {
    return IntStream.range(0, (int) Math.round(end / step)).mapToDouble(t -> t * step).toArray();
  }

  /** The mean of the batches' first samples, or NaN. */
  double start(int state) {
    return samples(state).mapToDouble(series -> series.values()[0]).average().orElse(Double.NaN);
  }

  /** Whether no batch has a sample of it in the first quarter of its time. */
  boolean isFirstReadLate(int state) {
    return samples(state).mapToDouble(series -> series.times()[0]).min().orElse(0) > end / 4;
  }

  /** The mean of what a batch was given of an action. */
  double total(int action) {
    return batches.stream().mapToDouble(it -> it.given(action, 0, end)).average().orElse(0);
  }

  /** The median of the samples that were drawn, or 0. */
  double sample() {
    double[] drawn =
        batches.stream()
            .flatMapToDouble(it -> Arrays.stream(it.samples().values()))
            .filter(it -> it > 0)
            .sorted()
            .toArray();
    return drawn.length == 0 ? 0 : drawn[(drawn.length - 1) / 2];
  }

  double highest(int state) {
    return samples(state).flatMapToDouble(s -> Arrays.stream(s.values())).max().orElse(0);
  }

  double[] recipe(int action) {
    return Arrays.stream(times()).map(from -> rates(action, from).average().orElse(0)).toArray();
  }

  /** A round number just above the highest rate of any step. */
  double most(int action) {
    double most = Arrays.stream(times()).flatMap(from -> rates(action, from)).max().orElse(0);
    return most <= 0 ? 1 : Numbers.round(1.05 * most, 2);
  }

  private Stream<Series> samples(int state) {
    return batches.stream().map(b -> b.states().get(state)).filter(series -> !series.isEmpty());
  }

  /**
   * Of the batches that were still running. A dose counts for the decision that it is nearest to.
   */
  private DoubleStream rates(int action, double from) {
    return batches.stream()
        .filter(it -> from < it.end())
        .mapToDouble(
            it ->
                it.doses().contains(action)
                    ? it.given(action, from - step / 2, from + step / 2)
                    : it.actions().get(action).mean(from, from + step));
  }
}
