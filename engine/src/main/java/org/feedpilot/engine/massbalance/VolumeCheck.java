package org.feedpilot.engine.massbalance;

import static org.feedpilot.engine.massbalance.BatchAmounts.mean;

import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.massbalance.BalanceCheck.Findings;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/** Checks the volume's rise against what the feeds pump. */
record VolumeCheck(
    Bioprocess process, Balance balance, List<BatchAmounts> batches, Findings findings) {
  /** Factors between the two. Real pumps have been seen to deliver half of what they say. */
  private static final double WARNING_FACTOR = 2.5;

  private static final double ERROR_FACTOR = 5;

  /** Evaporation and samples may take this share of the starting volume, and base may add it. */
  private static final double UNRECORDED = 0.25;

  /** Base has to add more than this share of the starting volume before it is ruled out. */
  private static final double MOST_BASE = 0.75;

  /** Means over the batches whose volume was read, from the first reading to the highest. */
  private record Filling(double start, double rise, double pumped) {}

  /** Whether the feeds pump enough to show in the volume, and it rises by about that much. */
  boolean confirmsRates() {
    return process
        .vessel()
        .map(vessel -> filling(vessel.volume()))
        .filter(it -> it.pumped > UNRECORDED * it.start / 2)
        .filter(it -> it.rise < WARNING_FACTOR * it.pumped && it.pumped < WARNING_FACTOR * it.rise)
        .isPresent();
  }

  void run(LikelyCauses causes) {
    process.vessel().ifPresentOrElse(it -> check(it, causes), () -> checkWithoutVessel(causes));
  }

  private void check(Vessel vessel, LikelyCauses causes) {
    Filling filling = filling(vessel.volume());
    double spare = UNRECORDED * filling.start;
    State volume = process.states().get(vessel.volume());
    String facts =
        "In the mean batch %s rises by %s %s, while the vessel's feeds (%s) pump %s %3$s"
            .formatted(
                volume.name(),
                Numbers.text(filling.rise, 3),
                volume.unit(),
                causes.names(vessel.feeds()),
                Numbers.text(filling.pumped, 3));
    double factor = filling.pumped / filling.rise;
    if (filling.pumped > WARNING_FACTOR * (filling.rise + spare)) {
      boolean gross = filling.pumped > ERROR_FACTOR * (filling.rise + spare);
      findings.add(
          gross, "%s%s%s", facts, times(factor, "much"), causes.ofRates(vessel.feeds(), factor));
    } else if (filling.rise > WARNING_FACTOR * filling.pumped + spare / 2) {
      List<Integer> others = feeds().filter(j -> !vessel.feeds().contains(j)).boxed().toList();
      boolean gross = filling.rise > ERROR_FACTOR * filling.pumped + MOST_BASE * filling.start;
      String cause =
          others.isEmpty()
              ? causes.ofRates(vessel.feeds(), factor) + " Or else base or another inflow fills it."
              : "If " + causes.names(others) + " fills the vessel too, add it to vessel.feeds.";
      findings.add(gross && others.isEmpty(), "%s%s%s", facts, times(1 / factor, "little"), cause);
    }
  }

  private static String times(double factor, String amount) {
    return Double.isFinite(factor)
        ? ": " + Numbers.text(factor, 2) + " times too " + amount + ". "
        : ". ";
  }

  /** A state in litres that rises, beside a feed in litres an hour. */
  private void checkWithoutVessel(LikelyCauses causes) {
    List<Integer> flows = feeds().filter(causes::isFlow).boxed().toList();
    for (int i = 0; i < process.states().size() && !flows.isEmpty(); i++) {
      State state = process.states().get(i);
      if (Unit.converts(state.unit(), "L") && filling(i).rise > UNRECORDED * filling(i).start / 2) {
        findings.add(
            false,
            "%s rises, but there is no vessel, so %s dilutes nothing and is not divided by"
                + " the volume. Add a vessel, with volume: %1$s.",
            state.name(),
            causes.names(flows));
        return;
      }
    }
  }

  private IntStream feeds() {
    return IntStream.range(0, process.actions().size()).filter(balance::isFeed);
  }

  private Filling filling(int volume) {
    List<BatchAmounts> read = batches.stream().filter(b -> b.samples(volume).size() > 1).toList();
    return new Filling(
        mean(read, b -> b.samples(volume).values()[0]),
        mean(read, b -> rise(b.samples(volume))),
        mean(read, b -> pumpedDuring(b, b.samples(volume))));
  }

  /** To the highest level that two readings confirm, or the last: a harvest may come between. */
  private static double rise(Series volume) {
    double[] values = volume.values();
    return IntStream.range(1, values.length)
            .mapToDouble(k -> Math.min(values[k - 1], values[k]))
            .reduce(values[values.length - 1], Math::max)
        - values[0];
  }

  private static double pumpedDuring(BatchAmounts batch, Series readings) {
    return batch.pumped(readings.times()[readings.size() - 1]) - batch.pumped(readings.times()[0]);
  }
}
