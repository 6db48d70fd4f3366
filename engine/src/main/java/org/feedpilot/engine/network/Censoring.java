package org.feedpilot.engine.network;

import java.util.Arrays;

/**
 * Where a state fell to its floor. Such a reading is censored, as in a Tobit model: the culture
 * would have taken at least that much.
 */
public final class Censoring {
  /** Shares of a state's highest mean, measured from its floor. */
  private static final double EMPTY = 0.02;

  private static final double PRESENT = 0.1;

  /** A state is drawn down if it falls below this share of its highest level so far. */
  private static final double LOW = 0.25;

  private final boolean[][][] censored; // [state][t][batch]
  private final boolean[] seen;
  private final boolean[] drawnDown;

  Censoring(GriddedBatches data) {
    censored = new boolean[data.n][data.steps + 1][data.batches];
    seen = new boolean[data.n];
    drawnDown = new boolean[data.n];
    for (int k = 0; k < data.n; k++) {
      double floor = data.process.states().get(k).floor();
      double peak = Arrays.stream(data.statistics(k).mean).max().orElseThrow() - floor;
      for (int r = 0; r < data.batches && Double.isFinite(peak) && peak > 0; r++) {
        double highest = 0;
        for (int t = 0; t <= data.steps; t++) {
          double level = data.statistics(k).values[t][r] - floor;
          if (highest > PRESENT * peak) {
            censored[k][t][r] = level < EMPTY * peak && data.sampled(k, t, r);
            seen[k] |= censored[k][t][r];
            drawnDown[k] |= level < LOW * highest;
          }
          highest = Math.max(highest, level);
        }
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

  /** Whether any batch used up most of this state. */
  public boolean isDrawnDown(int state) {
    return drawnDown[state];
  }
}
