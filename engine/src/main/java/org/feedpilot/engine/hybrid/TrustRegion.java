package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What a plan must keep to when the batches are all that is known.
 *
 * @param ceilings by state, a limit beside the user's own; infinite if there is none
 */
record TrustRegion(double[] ceilings, AssaySchedule assays) {
  /**
   * Anything that is fed inhibits at some level, and batches that stayed below it give no sign. So
   * a plan keeps it under this many times the highest level that they reached.
   */
  private static final double REACH = 1.5;

  /** With equations, which speak for levels that no batch reached. */
  static TrustRegion unlimited(Bioprocess process) {
    double[] ceilings = new double[process.states().size()];
    Arrays.fill(ceilings, Double.POSITIVE_INFINITY);
    return new TrustRegion(ceilings, AssaySchedule.everyStep(process));
  }

  static TrustRegion of(Bioprocess process, List<Batch> batches, double[] peaks) {
    Balance balance = process.balance().orElseThrow();
    double[] ceilings = new double[peaks.length];
    Arrays.setAll(
        ceilings,
        i ->
            balance.isFed(i) && i != balance.cells() && peaks[i] > 0
                ? REACH * peaks[i]
                : Double.POSITIVE_INFINITY);
    return new TrustRegion(ceilings, AssaySchedule.of(process, batches));
  }

  /**
   * Without readings, an estimate is only as good as the learnt rates. A scenario's fixed errors
   * would make it seem to follow the true state, and a plan would lean on that.
   */
  boolean allowsFeedback(int state) {
    return assays.follows(state);
  }
}
