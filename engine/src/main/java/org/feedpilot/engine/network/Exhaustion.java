package org.feedpilot.engine.network;

import java.util.Arrays;

/**
 * Where a batch ran out of something that other batches still had. Such a reading is censored: it
 * says only that the culture would have taken at least what there was.
 */
final class Exhaustion {
  /** A state has run out below this share of its highest mean, measured from its floor. */
  private static final double EMPTY = 0.02;

  private static final double PLENTY = 0.1;

  private final boolean[][][] exhausted; // [state][t][batch]
  private final boolean[][] scarce; // [state][t]

  Exhaustion(Evidence evidence) {
    exhausted = new boolean[evidence.n][evidence.steps + 1][evidence.batches];
    scarce = new boolean[evidence.n][evidence.steps + 1];
    for (int k = 0; k < evidence.n; k++) {
      double floor = evidence.process.states().get(k).floor();
      if (Double.isFinite(floor)) {
        find(evidence, k, floor);
      }
    }
  }

  boolean exhausted(int state, int t, int batch) {
    return exhausted[state][t][batch];
  }

  /** Whether the data can show what a shortfall of this state does at this time. */
  boolean matters(int state, int t) {
    return scarce[state][t];
  }

  private void find(Evidence evidence, int k, double floor) {
    Profile profile = evidence.profile(k);
    double peak = Arrays.stream(profile.mean).max().orElseThrow() - floor;
    boolean[] stocked = new boolean[evidence.batches];
    boolean any = false;
    for (int t = 0; t <= evidence.steps; t++) {
      double[] values = profile.values[t];
      long rich = Arrays.stream(values).filter(x -> x > floor + PLENTY * peak).count();
      scarce[k][t] = profile.known[t] && 4 * rich > values.length;
      for (int r = 0; r < values.length; r++) {
        boolean empty = values[r] < floor + EMPTY * peak && evidence.sampled(k, t, r);
        exhausted[k][t][r] = scarce[k][t] && stocked[r] && empty;
        stocked[r] |= values[r] > floor + PLENTY * peak;
        any |= exhausted[k][t][r];
      }
    }
    if (!any) {
      Arrays.fill(scarce[k], false);
    }
  }
}
