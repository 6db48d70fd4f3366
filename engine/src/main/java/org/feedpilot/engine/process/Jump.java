package org.feedpilot.engine.process;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Vectors;

/**
 * What happens to a culture at one instant, after that instant's readings: a sample s is drawn, and
 * then the doses d are given.
 *
 * <pre>
 * V' = V - s + Σ d        c' = (c (V - s) + Σ content d) / V'
 * </pre>
 *
 * With no vessel, c' = c + Σ content d.
 *
 * @param doses by action. The entries of other actions are ignored
 */
public record Jump(double sample, double[] doses) {
  /** A simulated sample leaves this share of the volume, so that concentrations keep a value. */
  private static final double LEFT = 0.1;

  /** Whether nothing is drawn or given. */
  public boolean isEmpty(Bioprocess process) {
    return sample == 0
        && IntStream.range(0, doses.length)
            .noneMatch(j -> process.actions().get(j).dose() && doses[j] != 0);
  }

  /**
   * The states just after it, from those just before. A longer vector's further entries are left
   * out.
   */
  public DifferentiableStep apply(Bioprocess process, double[] state, double hours) {
    int n = process.states().size();
    int volume = process.vessel().map(Vessel::volume).orElse(-1);
    boolean[] diluted = process.balance().map(Balance::diluted).orElseGet(() -> new boolean[n]);
    double[] fills = new double[doses.length];
    double[][] contents = new double[n][doses.length];
    double[] given = new double[doses.length];
    for (int j = 0; j < doses.length; j++) {
      if (process.actions().get(j).dose()) {
        given[j] = doses[j];
        fills[j] = process.fills(j) ? 1 : 0;
        for (int i = 0; i < n; i++) {
          contents[i][j] = process.content(j, i, hours);
        }
      }
    }
    double before = volume < 0 ? 1 : Math.max(Double.MIN_NORMAL, state[volume]);
    boolean drained = before - sample < LEFT * before;
    double kept = drained ? LEFT * before : before - sample;
    double after = kept + Vectors.dot(fills, given);
    double[] next = Arrays.copyOf(state, n);
    for (int i = 0; i < n; i++) {
      if (i == volume) {
        next[i] = after;
      } else if (diluted[i]) {
        next[i] = (state[i] * kept + Vectors.dot(contents[i], given)) / after;
      }
    }
    return DifferentiableStep.of(
        next,
        p -> {
          double[] byState = Arrays.copyOf(p, n);
          double[] byDose = new double[given.length];
          double byKept = 0;
          double byAfter = volume < 0 ? 0 : p[volume];
          for (int i = 0; i < n; i++) {
            if (diluted[i] && i != volume) {
              byState[i] = p[i] * kept / after;
              Vectors.add(byDose, p[i] / after, contents[i]);
              byKept += p[i] * state[i] / after;
              byAfter -= p[i] * next[i] / after;
            }
          }
          Vectors.add(byDose, byAfter, fills);
          if (volume >= 0) {
            byState[volume] = (byKept + byAfter) * (drained ? LEFT : 1);
          }
          return new DifferentiableStep.Slopes(byState, byDose);
        });
  }
}
