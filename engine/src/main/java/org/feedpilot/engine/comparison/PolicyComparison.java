package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * A paired comparison of two feeding rules: each draw gives both the same plant, start and noise.
 *
 * @param challenger the results of the new rule
 * @param incumbent those of the rule that it would replace
 */
public record PolicyComparison(Side challenger, Side incumbent) {
  /** No training draws from this stream, so a policy is evaluated out of sample. */
  private static final int STREAM = -2;

  /**
   * One rule's results.
   *
   * @param rewards by draw
   * @param breaches for each state with a limit, the share of draws in which it went beyond it
   */
  public record Side(double[] rewards, Map<String, Double> breaches) {
    public double mean() {
      return Statistics.mean(rewards);
    }
  }

  /** Simulates on draws of a model, at the prices and limits of a process that it fits. */
  public static PolicyComparison of(
      Bioprocess process,
      Model model,
      Supplier<FeedingRule> challenger,
      Supplier<FeedingRule> incumbent,
      int draws,
      long seed) {
    var runs =
        new MonteCarlo(process, model, draws, seed, STREAM).run(List.of(challenger, incumbent));
    return of(process, runs.get(0), runs.get(1), draws)
        .orElseThrow(
            () ->
                new InputException(
                    "The model overflows on most of its draws, so it can compare nothing. Check its batches with 'feedpilot validate'."));
  }

  /** Of paired batches. Empty if most draws diverged, as the rest would be a biased sample. */
  static Optional<PolicyComparison> of(
      Bioprocess process,
      List<SimulatedBatch> challenger,
      List<SimulatedBatch> incumbent,
      int draws) {
    return 2 * challenger.size() < draws
        ? Optional.empty()
        : Optional.of(new PolicyComparison(side(process, challenger), side(process, incumbent)));
  }

  private static Side side(Bioprocess process, List<SimulatedBatch> runs) {
    Map<String, Double> breaches = new LinkedHashMap<>();
    for (int i = 0; i < process.states().size(); i++) {
      State state = process.states().get(i);
      if (Double.isFinite(state.min()) || Double.isFinite(state.max())) {
        breaches.put(state.name(), SimulatedBatch.shareOutside(runs, i, state.min(), state.max()));
      }
    }
    return new Side(SimulatedBatch.rewards(runs), breaches);
  }

  /** The challenger's reward less the incumbent's, by draw. */
  public double[] gains() {
    double[] gains = challenger.rewards().clone();
    Arrays.setAll(gains, d -> gains[d] - incumbent.rewards()[d]);
    return gains;
  }

  /** The expected gain a batch. */
  public double gain() {
    return challenger.mean() - incumbent.mean();
  }

  /** The standard error of {@link #gain} that comes from taking only so many draws. */
  public double error() {
    return Statistics.standardError(gains());
  }

  /** Nine batches in ten gain between this and {@link #high}. */
  public double low() {
    return Statistics.quantile(gains(), 0.05);
  }

  public double high() {
    return Statistics.quantile(gains(), 0.95);
  }

  /** The chance that the challenger earns less in a batch. */
  public double chanceWorse() {
    return Arrays.stream(gains()).map(gain -> gain < 0 ? 1 : 0).average().orElseThrow();
  }
}
