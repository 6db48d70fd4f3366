package org.feedpilot.engine.massbalance;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.massbalance.BatchAmounts.mean;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.massbalance.BalanceCheck.Findings;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/** Checks each state against the feeds' stated contents. It needs no knowledge of uptake. */
record ContentCheck(
    Bioprocess process,
    Balance balance,
    List<BatchAmounts> batches,
    LikelyCauses causes,
    Findings findings) {
  /** No liquid feed holds more. Pure glycerol has 1260 g/L, and pure methanol 25 mol/L. */
  private static final Map<String, Double> DENSEST = Map.of("g/L", 1900.0, "mol/L", 28.0);

  /** Factors by which a state's rise exceeds all that was fed. */
  private static final double WARNING_FACTOR = 1.5;

  private static final double ERROR_FACTOR = 5;

  /** A change counts beyond so many standard deviations of its two readings. */
  private static final double SIGMAS = 3;

  /** An assay has noise of at least this share of its reading. */
  private static final double LEAST_NOISE = 0.05;

  /** Before much is fed, a rise must exceed this share of a batch's whole supply. */
  private static final double EARLY = 0.1;

  /** A fall or a rise of this share of a state's peak is no noise. */
  private static final double MIN_EXCURSION = 0.15;

  void run() {
    int earlier = findings.warnings.size();
    for (int i = 0; i < process.states().size(); i++) {
      if (balance.isFed(i)) {
        checkPossible(i);
        checkSurplus(i);
      } else {
        checkUnlisted(i);
      }
    }
    checkEmptyFeeds(findings.warnings.stream().skip(earlier).map(" "::concat).collect(joining()));
  }

  /** One feed may be water or base. If all were, there would be no feeding to learn. */
  private void checkEmptyFeeds(String evidence) {
    boolean nothingFed = IntStream.range(0, process.actions().size()).noneMatch(balance::isFeed);
    for (int feed : process.vessel().map(Vessel::feeds).orElse(List.of())) {
      if (!balance.isFeed(feed)) {
        findings.add(
            nothingFed,
            "It takes %s for water. Say under balance.feeds what it holds, in each state's unit.%s",
            process.actions().get(feed).name(),
            nothingFed ? evidence : "");
      }
    }
  }

  /** Only what fills a vessel has a concentration: another action's content is an amount. */
  private void checkPossible(int state) {
    String unit = process.states().get(state).unit();
    for (int feed : process.vessel().map(Vessel::feeds).orElse(List.of())) {
      double content = balance.contents()[feed][state];
      for (var densest : DENSEST.entrySet()) {
        double factor =
            Unit.convert(content, unit, densest.getKey()).orElse(0.0) / densest.getValue();
        if (factor > 1) {
          findings.add(
              true,
              "It gives %s, which is %s times the most that a feed can hold. %s",
              causes.supply(List.of(state)),
              factor,
              LikelyCauses.ofContent(factor));
        }
      }
    }
  }

  /** One batch may hold a mistyped value, so it takes two to be conclusive. */
  private void checkSurplus(int state) {
    double least = EARLY * mean(batches, batch -> batch.supplied(state, batch.end()));
    double[] factors =
        batches.stream()
            .mapToDouble(batch -> least > 0 ? surplus(batch, state, least) : 0)
            .filter(factor -> factor > WARNING_FACTOR)
            .sorted()
            .toArray();
    if (factors.length == 0 || state == balance.cells()) {
      return;
    }
    double factor = factors[Math.max(0, factors.length - 2)];
    findings.add(
        factors.length > 1 && factor > ERROR_FACTOR,
        "In %s of %s batches %s rises by more than was fed, and by at least %s times as much,"
            + " given %s. %s If the cells make it or base brings it, take it out of the feeds.",
        factors.length,
        batches.size(),
        process.states().get(state).name(),
        factor,
        causes.supply(List.of(state)),
        causes.ofSupply(List.of(state), 1 / factor));
  }

  /** The greatest ratio of a significant rise in the amount to all that had been fed by then. */
  private double surplus(BatchAmounts batch, int state, double least) {
    Series amounts = batch.amounts(state);
    double lowest = Double.POSITIVE_INFINITY;
    double greatest = 0;
    for (int k = 0; k < amounts.size(); k++) {
      lowest = Math.min(lowest, amounts.values()[k]);
      double rise = significantChange(state, lowest, amounts.values()[k]);
      if (rise > 0) {
        // A dose may have been logged a little after the sample that shows it.
        double by = amounts.times()[k] + process.grid().duration(0);
        greatest = Math.max(greatest, rise / Math.max(least, batch.supplied(state, by)));
      }
    }
    return greatest;
  }

  /** A state of the medium that is consumed and then rises again, as a product does not. */
  private void checkUnlisted(int state) {
    State unfed = process.states().get(state);
    boolean solute = DENSEST.keySet().stream().anyMatch(it -> Unit.converts(unfed.unit(), it));
    long count = batches.stream().filter(batch -> recovers(batch, state)).count();
    if (solute && state != balance.cells() && count >= Math.max(2, batches.size() / 4)) {
      findings.add(
          false,
          "In %s of %s batches %s is used up and then rises again, though no feed holds it."
              + " If one does, name it under balance.feeds.",
          count,
          batches.size(),
          unfed.name());
    }
  }

  private boolean recovers(BatchAmounts batch, int state) {
    double start = batch.initial(state);
    double excursion = MIN_EXCURSION * batch.peak(state);
    double lowest = start;
    for (double amount : batch.amounts(state).values()) {
      lowest = Math.min(lowest, amount);
      double fall = significantChange(state, lowest, start);
      if (fall > excursion && significantChange(state, lowest, amount) > excursion) {
        return process.states().get(state).start() > 0;
      }
    }
    return false;
  }

  /** How far the higher amount exceeds the lower, less what noise could explain. */
  private double significantChange(int state, double lower, double higher) {
    double noise = Math.max(LEAST_NOISE, process.states().get(state).noise());
    return higher - lower - SIGMAS * noise * Math.hypot(lower, higher);
  }
}
