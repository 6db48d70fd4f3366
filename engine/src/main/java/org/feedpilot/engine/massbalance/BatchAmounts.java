package org.feedpilot.engine.massbalance;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/**
 * What one batch held and what it was given, up to the harvest. An amount is a concentration times
 * the volume, which is 1 if there is no vessel.
 *
 * @param end the hour of the last sample that counts
 */
record BatchAmounts(Bioprocess process, Balance balance, Batch batch, double end) {
  static BatchAmounts of(Bioprocess process, Balance balance, Batch batch) {
    DoubleStream times = batch.states().stream().flatMapToDouble(it -> Arrays.stream(it.times()));
    double end = times.filter(t -> t <= process.grid().end() + Series.INSTANT).max().orElse(0);
    return new BatchAmounts(process.under(batch.conditions()), balance, batch, end);
  }

  /** The mean of a figure over batches, or 0 if there are none. */
  static double mean(List<BatchAmounts> batches, ToDoubleFunction<BatchAmounts> figure) {
    return batches.stream().mapToDouble(figure).average().orElse(0);
  }

  /** Whether it lasted, and every feed was recorded. */
  boolean isComplete() {
    return end > 0
        && IntStream.range(0, process.actions().size())
            .filter(j -> balance.isFeed(j) || vesselFeeds().contains(j))
            .noneMatch(j -> rates(j).isEmpty() && !batch.doses().contains(j));
  }

  Series rates(int action) {
    return batch.actions().get(action);
  }

  /** An action's integral up to an hour. */
  double given(int action, double hours) {
    return hours <= 0 || rates(action).isEmpty() ? 0 : batch.given(action, 0, hours);
  }

  /** The volume that the vessel's feeds bring up to an hour, less the samples. */
  double pumped(double hours) {
    return vesselFeeds().stream().mapToDouble(j -> given(j, hours)).sum()
        - batch.samples().sum(0, hours);
  }

  /** The amount of a state that the feeds bring up to an hour. */
  double supplied(int state, double hours) {
    return IntStream.range(0, process.actions().size())
        .mapToDouble(j -> process.content(j, state, hours) * given(j, hours))
        .sum();
  }

  /** As it was read, else as the feeds would make it. */
  double volume(double hours) {
    if (process.vessel().isEmpty()) {
      return 1;
    }
    int volume = process.vessel().get().volume();
    Series read = samples(volume);
    return read.size() > 1 ? read.interpolated(hours) : process.start()[volume] + pumped(hours);
  }

  Series samples(int state) {
    Series all = batch.states().get(state);
    int count = all.indexAt(end) + 1;
    return new Series(Arrays.copyOf(all.times(), count), Arrays.copyOf(all.values(), count));
  }

  /** A state's amount at each of its samples. */
  Series amounts(int state) {
    Series samples = samples(state);
    double[] amounts = new double[samples.size()];
    Arrays.setAll(amounts, k -> Math.max(0, samples.values()[k]) * volume(samples.times()[k]));
    return new Series(samples.times(), amounts);
  }

  /** A state's amount at hour 0: as it was read then, else as the process file says. */
  double initial(int state) {
    Series amounts = amounts(state);
    return amounts.indexAt(0) >= 0 ? amounts.held(0) : process.start()[state] * volume(0);
  }

  /** A state's greatest amount. */
  double peak(int state) {
    return Arrays.stream(amounts(state).values()).reduce(initial(state), Math::max);
  }

  private List<Integer> vesselFeeds() {
    return process.vessel().map(Vessel::feeds).orElse(List.of());
  }
}
