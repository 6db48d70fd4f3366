package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What a plan must keep to when the batches are all that is known.
 *
 * @param ceilings by state, a limit beside the user's own; infinite if there is none
 * @param frequency by state, the share of steps at which it is read
 */
record Experience(double[] ceilings, double[] frequency) {
  /**
   * Anything that is fed inhibits at some level, and batches that stayed below it give no sign. So
   * a plan keeps it under this many times the highest level that they reached.
   */
  private static final double REACH = 1.5;

  /** With equations, which speak for levels that no batch reached. */
  static Experience unlimited(int states) {
    var experience = new Experience(new double[states], new double[states]);
    Arrays.fill(experience.ceilings, Double.POSITIVE_INFINITY);
    Arrays.fill(experience.frequency, 1);
    return experience;
  }

  static Experience of(Bioprocess process, List<Batch> batches, double[] peaks) {
    Balance balance = process.balance().orElseThrow();
    Experience experience = unlimited(peaks.length);
    for (int i = 0; i < peaks.length; i++) {
      int state = i;
      if (balance.isFed(i) && i != balance.cells() && peaks[i] > 0) {
        experience.ceilings[i] = REACH * peaks[i];
      }
      double readings =
          batches.stream().mapToInt(b -> b.states().get(state).size()).average().orElseThrow();
      experience.frequency[i] = Math.min(1, (readings - 1) / process.grid().steps());
    }
    return experience;
  }

  /**
   * Without readings, an estimate is only as good as the learnt rates. A scenario's fixed errors
   * would make it seem to follow the true state, and a plan would lean on that.
   */
  boolean allowsFeedback(int state) {
    return frequency[state] > 0;
  }

  boolean reads(int step, int state) {
    return step == 0 || readings(step, state) > readings(step - 1, state);
  }

  private long readings(int step, int state) {
    return (long) (step * frequency[state] + 1e-6);
  }
}
