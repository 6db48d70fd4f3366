package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.BaselineComparison;
import org.feedpilot.engine.comparison.UsualFeed;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * The acceptance test of a learnt law: simulates it beside the usual feed, and makes the policy.
 */
record Acceptance(Provenance provenance, Learned learned, List<Batch> batches) {
  /** A law on learnt rates replaces the usual feed only up to this chance of earning less. */
  static final double MOST_CHANCE_WORSE = 0.25;

  private static final int DIGITS = 6;

  private static final String NO_VERDICT =
      "Most simulated batches run to impossible values, so nothing shows what this policy would gain."
          + " Check the batches with 'feedpilot validate' before you use it.";

  /** A law on {@code learntRates} that the data do not support gives way to the usual feed. */
  Policy policy(boolean learntRates) {
    Law law = learned.law();
    Optional<UsualFeed> usual = UsualFeed.of(process(), batches);
    if (usual.isEmpty()) {
      List<SimulatedBatch> runs =
          new MonteCarlo(learned.model(), TrainingRegion.DRAWS, provenance.seed()).run(law);
      return policy(law, runs, learned.notes(), Optional.empty());
    }
    var pairs = BaselineComparison.of(law, learned.model(), usual.get(), provenance.seed());
    Optional<TrainingVerdict> verdict =
        pairs.verdict(learntRates ? HybridMethod.widening(batches.size()) : 1);
    List<String> notes = new ArrayList<>(learned.notes());
    if (verdict.isEmpty()) {
      notes.add(NO_VERDICT);
    }
    if (learntRates && verdict.filter(Acceptance::improves).isEmpty()) {
      return policy(
          openLoop(usual.get().actions(), pairs.asUsual()).harvestingAt(usual.get().harvest()),
          pairs.asUsual(),
          notes,
          Optional.of(TrainingVerdict.unchanged(usual.get().baseline())));
    }
    return policy(law, pairs.byLaw(), notes, verdict);
  }

  private static boolean improves(TrainingVerdict verdict) {
    boolean earns = verdict.gain() > 0 && verdict.chanceWorse() <= MOST_CHANCE_WORSE;
    return verdict.limitsLost().isEmpty() && (earns || !verdict.limitsWon().isEmpty());
  }

  private Policy policy(
      Law law, List<SimulatedBatch> runs, List<String> notes, Optional<TrainingVerdict> verdict) {
    var region = TrainingRegion.covered(process(), law, batches, runs);
    return new Policy(provenance, law, learned.model(), region, notes, verdict);
  }

  /** These actions with no feedback. The reference is the median of their simulated batches. */
  private Law openLoop(double[][] actions, List<SimulatedBatch> runs) {
    int n = process().states().size();
    double[][] reference = runs.isEmpty() ? learned.law().reference() : median(runs, n);
    return new Law(actions, new double[actions.length][process().actions().size()][n], reference);
  }

  private double[][] median(List<SimulatedBatch> runs, int n) {
    double[][] median = new double[process().grid().steps() + 1][n];
    for (int t = 0; t < median.length; t++) {
      int point = Math.min(t, runs.get(0).actions().length);
      Arrays.setAll(
          median[t],
          i ->
              Numbers.round(
                  Vectors.upperMedian(Statistics.values(runs, run -> run.states()[point][i])),
                  DIGITS));
    }
    return median;
  }

  private Bioprocess process() {
    return learned.model().process();
  }
}
