package org.feedpilot.engine.network;

import java.util.Arrays;

/**
 * Which states are supplies, and where a batch ran out of one. A supply has a floor, is drawn down
 * at times, and is otherwise kept in stock: oil is one, but not a nutrient that every batch is
 * meant to finish early. An empty reading is censored: the culture would have taken at least that
 * much.
 */
final class Censoring {
  /** Shares of a state's highest mean, measured from its floor. */
  private static final double EMPTY = 0.02;

  private static final double PLENTY = 0.1;

  private final boolean[][][] censored; // [state][t][batch]
  private final boolean[] seen;
  private final double[] reserve;

  Censoring(GriddedBatches evidence) {
    censored = new boolean[evidence.n][evidence.steps + 1][evidence.batches];
    seen = new boolean[evidence.n];
    reserve = new double[evidence.n];
    for (int k = 0; k < evidence.n; k++) {
      VariableStatistics profile = evidence.statistics(k);
      double floor = evidence.process.states().get(k).floor();
      double peak = Arrays.stream(profile.mean).max().orElseThrow() - floor;
      if (Double.isFinite(peak) && peak > 0 && isSupply(profile, floor, PLENTY * peak)) {
        reserve[k] = PLENTY * peak;
        find(evidence, k, floor + EMPTY * peak, floor + reserve[k]);
      }
    }
  }

  boolean censored(int state, int t, int batch) {
    return censored[state][t][batch];
  }

  /** Whether any batch ran out of this state, and so shows what a shortfall does. */
  boolean seen(int state) {
    return seen[state];
  }

  /** How far above its floor a supply is plentiful; 0 for any other state. */
  double reserve(int state) {
    return reserve[state];
  }

  private void find(GriddedBatches evidence, int k, double empty, double plenty) {
    double[][] values = evidence.statistics(k).values;
    for (int r = 0; r < evidence.batches; r++) {
      boolean stocked = false;
      for (int t = 0; t <= evidence.steps; t++) {
        censored[k][t][r] = stocked && values[t][r] < empty && evidence.sampled(k, t, r);
        stocked |= values[t][r] > plenty;
        seen[k] |= censored[k][t][r];
      }
    }
  }

  private static boolean isSupply(VariableStatistics profile, double floor, double plenty) {
    boolean drawnDown = false;
    boolean refilled = false;
    for (int r = 0; r < profile.values[0].length; r++) {
      double highest = 0;
      double lowest = Double.POSITIVE_INFINITY;
      for (double[] values : profile.values) {
        double stock = values[r] - floor;
        drawnDown |= highest > plenty && stock < highest / 4;
        refilled |= stock > 2 * lowest + plenty;
        highest = Math.max(highest, stock);
        lowest = Math.min(lowest, stock);
      }
    }
    return drawnDown && refilled;
  }
}
