package org.feedpilot.engine.massbalance;

import static org.feedpilot.engine.massbalance.BatchAmounts.mean;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.massbalance.BalanceCheck.Findings;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * Checks the mass that a culture made against the mass that it was given, where the units are
 * masses. This detects a wrong content even of a substrate that reads zero, or is never measured.
 */
record YieldCheck(
    Bioprocess process,
    Balance balance,
    List<BatchAmounts> batches,
    LikelyCauses causes,
    Findings findings) {
  /** Grams made from a gram. A medium's unlisted parts can lift a yield far above 1. */
  private static final double HIGH_YIELD = 2;

  private static final double IMPOSSIBLY_HIGH_YIELD = 30;

  /** Anaerobes still make a few per cent of cells from their sugar. */
  private static final double LOW_YIELD = 0.01;

  private static final double IMPOSSIBLY_LOW_YIELD = 0.002;

  /** Against this yield, a lower one shows by what factor at least the supply is overstated. */
  private static final double POOR_YIELD = 0.1;

  /** Uptake over a whole batch, in g/L/h. The densest cultures reach about 20. */
  private static final double FAST_UPTAKE = 40;

  private static final double IMPOSSIBLY_FAST_UPTAKE = 200;

  /** At most one finding: a low yield and a fast uptake have the same cause. */
  void run() {
    List<Integer> fed = states().filter(balance::isFed).boxed().toList();
    List<Integer> byMass = fed.stream().filter(i -> grams(i) > 0).toList();
    if (batches.isEmpty() || fed.isEmpty()) {
      return;
    }
    double consumed = mean(batches, b -> consumed(b, byMass));
    double cells = grams(balance.cells()) * mean(batches, b -> b.initial(balance.cells()));
    double ratio = (cells + made()) / consumed;
    double uptake = consumed / mean(batches, b -> b.end() * b.volume(b.end()));
    if (cells > 0 && ratio < LOW_YIELD) {
      findings.add(
          ratio < IMPOSSIBLY_LOW_YIELD,
          "Far less arrives than it says: given %s, the culture would have eaten %s times the"
              + " mass of all its cells and products. %s",
          causes.supply(byMass),
          1 / ratio,
          causes.ofSupply(byMass, POOR_YIELD / ratio));
    } else if (uptake > FAST_UPTAKE) {
      findings.add(
          uptake > IMPOSSIBLY_FAST_UPTAKE,
          "Far less arrives than it says: given %s, the culture would have eaten %s g/L an hour,"
              + " %s times what the fastest do. %s",
          causes.supply(byMass),
          uptake,
          2 * uptake / FAST_UPTAKE,
          causes.ofSupply(byMass, 2 * uptake / FAST_UPTAKE));
    } else if (byMass.equals(fed) && states().noneMatch(i -> in(i, "mol/L") > 0)) {
      checkHighYield(fed);
    }
  }

  /** It is conclusive only if the feeds fill the vessel: an inducer alone is no carbon source. */
  private void checkHighYield(List<Integer> fed) {
    IntToDoubleFunction available = i -> mean(batches, b -> b.initial(i) + b.supplied(i, b.end()));
    double given = mass(i -> i == balance.cells() ? 0 : available.applyAsDouble(i));
    double ratio = made() / given;
    if (given > 0 && ratio > HIGH_YIELD) {
      findings.add(
          ratio > IMPOSSIBLY_HIGH_YIELD && causes.ratesConfirmed(),
          "More arrives than it says: given %s, the culture made %s times the mass of all that it"
              + " had and was fed. %s If it lives on something else, add that as a state.",
          causes.supply(fed),
          ratio,
          causes.ofSupply(fed, 1 / ratio));
    }
  }

  /** The mean batch's gain in all that no feed holds. */
  private double made() {
    return mass(i -> balance.isFed(i) ? 0 : mean(batches, b -> b.peak(i) - b.initial(i)));
  }

  /** What was fed, less what was left of it. */
  private double consumed(BatchAmounts batch, List<Integer> fed) {
    return mass(
        i -> {
          Series amounts = batch.amounts(i);
          double left = amounts.isEmpty() ? 0 : amounts.held(batch.end());
          return fed.contains(i) ? Math.max(0, batch.supplied(i, batch.end()) - left) : 0;
        });
  }

  private double mass(IntToDoubleFunction amount) {
    return states()
        .filter(i -> grams(i) > 0)
        .mapToDouble(i -> grams(i) * amount.applyAsDouble(i))
        .sum();
  }

  /** One unit of a state in g/L, or 0 if it is no mass concentration. */
  private double grams(int state) {
    return in(state, "g/L");
  }

  private double in(int state, String unit) {
    return Unit.convert(1, process.states().get(state).unit(), unit).orElse(0.0);
  }

  private IntStream states() {
    return IntStream.range(0, process.states().size());
  }
}
