package org.feedpilot.engine.numerics;

import java.util.List;
import java.util.Locale;

/**
 * How well Markov chains have mixed in one quantity.
 *
 * @param rHat split R-hat: near 1 when the halves of all chains agree
 * @param effectiveSize how many independent draws would be as informative
 */
public record Convergence(double rHat, double effectiveSize) {
  private static final double UNMIXED = 1.1;

  /** From equally long chains, of four draws or more. */
  public static Convergence of(double[][] chains) {
    int n = chains[0].length / 2;
    int m = 2 * chains.length;
    double[][] halves = new double[m][n];
    double sum = 0;
    double squares = 0;
    for (int h = 0; h < m; h++) {
      System.arraycopy(chains[h / 2], h % 2 * n, halves[h], 0, n);
      double mean = centre(halves[h]) - chains[0][0];
      sum += mean;
      squares += mean * mean;
    }
    double within = covariance(halves, 0) * n / (n - 1);
    if (within == 0) {
      return new Convergence(squares == 0 ? 1 : Double.POSITIVE_INFINITY, m * n);
    }
    double total = within * (n - 1) / n + (squares - sum * sum / m) / (m - 1);
    // Geyer's rule: add autocorrelations in pairs while the pairs are positive and falling.
    double time = -1;
    double last = 2;
    for (int lag = 0; lag + 1 < n && last > 0; lag += 2) {
      double both = covariance(halves, lag) + covariance(halves, lag + 1);
      last = Math.min(last, 2 - (2 * within - both) / total);
      time += 2 * Math.max(last, 0);
    }
    return new Convergence(Math.sqrt(total / within), m * n / Math.max(time, 1));
  }

  /** The worse of each figure. */
  public Convergence worst(Convergence other) {
    return new Convergence(
        Math.max(rHat, other.rHat), Math.min(effectiveSize, other.effectiveSize));
  }

  /** For the policy's notes: the diagnostic and, if the chains disagree, a plain warning. */
  public List<String> notes(String subject) {
    String warning =
        "The batches leave the model unsettled, so its ranges are rough. More batches would help.";
    return rHat > UNMIXED ? List.of(note(subject), warning) : List.of(note(subject));
  }

  /** The diagnostic; {@code subject} says what was watched. */
  public String note(String subject) {
    return String.format(
        Locale.ROOT,
        "Sampler, %s: split R-hat %.2f, effective sample size %.0f.%s",
        subject,
        rHat,
        effectiveSize,
        rHat > UNMIXED ? " The chains do not fully agree, so intervals are approximate." : "");
  }

  /** Takes the mean out, and returns it. */
  private static double centre(double[] values) {
    double mean = 0;
    for (double value : values) {
      mean += (value - values[0]) / values.length;
    }
    mean += values[0];
    for (int i = 0; i < values.length; i++) {
      values[i] -= mean;
    }
    return mean;
  }

  private static double covariance(double[][] centred, int lag) {
    double sum = 0;
    for (double[] chain : centred) {
      for (int i = lag; i < chain.length; i++) {
        sum += chain[i] * chain[i - lag];
      }
    }
    return sum / (centred.length * centred[0].length);
  }
}
