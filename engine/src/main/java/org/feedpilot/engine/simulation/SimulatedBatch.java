package org.feedpilot.engine.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Bioprocess;

/**
 * A finished simulation: true states and readings at each grid point up to its harvest, actions at
 * each step.
 *
 * @param dosedPeaks by the index of each state that doses hold, the highest that it was just after
 *     one
 */
public record SimulatedBatch(
    double[][] states,
    double[][] readings,
    double[][] actions,
    double reward,
    Map<Integer, Double> dosedPeaks) {
  /** One with no doses. */
  public SimulatedBatch(double[][] states, double[][] readings, double[][] actions, double reward) {
    this(states, readings, actions, reward, Map.of());
  }

  /** Whether a dose took a state above this level. */
  public boolean isDosedAbove(int state, double max) {
    return dosedPeaks.getOrDefault(state, max) > max;
  }

  /** What a learner may see of it. */
  public Batch asBatch(String id, Bioprocess process) {
    return Batch.of(id, process, readings, actions);
  }

  public static double[] rewards(List<SimulatedBatch> runs) {
    return runs.stream().mapToDouble(SimulatedBatch::reward).toArray();
  }

  public static double meanReward(List<SimulatedBatch> runs) {
    return Arrays.stream(rewards(runs)).average().orElseThrow();
  }

  /**
   * The share of runs in which a state leaves the range from min to max at any grid point, or by a
   * dose.
   */
  public static double shareOutside(List<SimulatedBatch> runs, int state, double min, double max) {
    Predicate<double[]> outside = row -> row[state] < min || row[state] > max;
    long count =
        runs.stream()
            .filter(
                run -> Arrays.stream(run.states).anyMatch(outside) || run.isDosedAbove(state, max))
            .count();
    return (double) count / runs.size();
  }
}
