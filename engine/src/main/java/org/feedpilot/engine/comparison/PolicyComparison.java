package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * Two ways of feeding, rehearsed in pairs: each draw gives both the same plant, start and noise.
 *
 * @param challenger what the newcomer made of each draw
 * @param incumbent what the other did
 */
public record PolicyComparison(Side challenger, Side incumbent) {
  /** A stream that no training draws from, so a policy has never met these plants. */
  private static final int FRESH = -2;

  /**
   * One way of feeding.
   *
   * @param rewards by draw
   * @param breaches for each state with a limit, the share of draws in which it went beyond it
   */
  public record Side(double[] rewards, Map<String, Double> breaches) {
    public double mean() {
      return Arrays.stream(rewards).average().orElseThrow();
    }
  }

  /** Rehearses on draws of a model, at the prices and limits of a process that it fits. */
  public static PolicyComparison of(
      Bioprocess process,
      Model model,
      Feeding challenger,
      Feeding incumbent,
      int draws,
      long seed) {
    List<List<Rehearsal>> runs =
        Rehearsal.matched(
            process,
            model,
            List.of(challenger, incumbent),
            draws,
            d -> Seeds.stream(seed, FRESH, d));
    if (2 * runs.get(0).size() < draws) {
      throw new InputException(
          "The model overflows on most of its draws, so it can compare nothing. Check its batches with 'feedpilot validate'.");
    }
    return of(process, runs.get(0), runs.get(1));
  }

  /** Of rehearsals that were made in pairs. */
  static PolicyComparison of(
      Bioprocess process, List<Rehearsal> challenger, List<Rehearsal> incumbent) {
    return new PolicyComparison(side(process, challenger), side(process, incumbent));
  }

  private static Side side(Bioprocess process, List<Rehearsal> runs) {
    Map<String, Double> breaches = new LinkedHashMap<>();
    for (int i = 0; i < process.states().size(); i++) {
      State state = process.states().get(i);
      if (Double.isFinite(state.min()) || Double.isFinite(state.max())) {
        breaches.put(state.name(), shareBeyond(runs, i, state.min(), state.max()));
      }
    }
    process
        .vessel()
        .ifPresent(
            vessel -> {
              State volume = process.states().get(vessel.volume());
              double most = Math.min(volume.max(), vessel.capacity());
              breaches.put(volume.name(), shareBeyond(runs, vessel.volume(), volume.min(), most));
            });
    return new Side(runs.stream().mapToDouble(Rehearsal::reward).toArray(), breaches);
  }

  private static double shareBeyond(List<Rehearsal> runs, int state, double least, double most) {
    Predicate<double[]> beyond = row -> row[state] < least || row[state] > most;
    long count = runs.stream().filter(run -> Arrays.stream(run.states()).anyMatch(beyond)).count();
    return (double) count / runs.size();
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
    double gain = gain();
    double[] gains = gains();
    double squares = Arrays.stream(gains).map(g -> (g - gain) * (g - gain)).sum();
    return Math.sqrt(squares / (gains.length - 1) / gains.length);
  }

  /** Nine batches in ten gain between this and {@link #high}. */
  public double low() {
    return quantile(0.05);
  }

  public double high() {
    return quantile(0.95);
  }

  /** The chance that the challenger earns less in a batch. */
  public double chanceWorse() {
    return Arrays.stream(gains()).map(gain -> gain < 0 ? 1 : 0).average().orElseThrow();
  }

  private double quantile(double share) {
    double[] sorted = Arrays.stream(gains()).sorted().toArray();
    return sorted[(int) Math.round(share * (sorted.length - 1))];
  }
}
