package org.feedpilot.engine.network;

import java.util.Arrays;

/**
 * A charge for letting a supply run low. A linear network underrates what that costs a growing
 * culture, and cannot know it at all if no batch ever starved. Each step pays by its share of all
 * that happens in a batch, so a supply may run out once the culture has little left to do.
 */
final class Starvation implements Charge {
  /** For a whole batch with a shortfall of one reserve in each step, in units of the stake. */
  private static final double CHARGE = 4;

  /** The charge begins at this share of the reserve. */
  private static final double BUFFER = 0.4;

  private final GriddedBatches evidence;
  private final double[] activity;

  Starvation(GriddedBatches evidence, NetworkPosterior posterior) {
    this.evidence = evidence;
    activity = new double[evidence.steps];
    for (int k = 0; k < evidence.n; k++) {
      double[] rise = new double[evidence.steps + 1];
      for (Network draw : posterior.draws()) {
        Vectors.add(rise, 1, draw.equations().get(k).rise());
      }
      for (int t = 0; t < evidence.steps && evidence.censoring.reserve(k) == 0; t++) {
        activity[t] += Math.abs(rise[t + 1]) / evidence.statistics(k).resolution;
      }
    }
    // The busiest steps, those of growth, pay more than their share: what they lose compounds.
    Arrays.setAll(activity, t -> activity[t] * Math.sqrt(activity[t]));
    double total = Vectors.sum(activity);
    Arrays.setAll(activity, t -> total > 0 ? activity[t] / total : 0);
  }

  @Override
  public void levy(Ensemble ensemble, double stake) {
    for (int k = 0; k < evidence.n; k++) {
      double reserve = evidence.censoring.reserve(k);
      double floor = evidence.process.states().get(k).floor();
      for (int t = 0; t < evidence.steps && reserve > 0; t++) {
        double price = CHARGE * stake * activity[t] / reserve;
        Arrays.fill(ensemble.worth[t][evidence.n + evidence.m + k], -price);
        double[] stock = ensemble.path[t + 1][k];
        double[] worth = ensemble.worth[t + 1][k];
        for (int lane = 0; lane < stock.length; lane++) {
          worth[lane] += price * Math.max(0, 1 - (stock[lane] - floor) / (BUFFER * reserve));
        }
      }
    }
  }
}
