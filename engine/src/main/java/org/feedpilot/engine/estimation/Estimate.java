package org.feedpilot.engine.estimation;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedpilot.engine.model.Gaussian;

/**
 * The filter's estimate of a batch at one hour.
 *
 * @param belief over the process's states, then the model's hidden factors
 * @param size how many of its entries are states
 * @param doubted the states whose latest reading was rejected as an outlier
 * @param logLikelihood of the states' innovations so far, up to a constant
 * @param doubtedMeasurements the names of those whose latest reading was rejected
 * @param measurementLogLikelihood of their innovations so far
 */
public record Estimate(
    double hours,
    Gaussian belief,
    int size,
    Set<Integer> doubted,
    double logLikelihood,
    Set<String> doubtedMeasurements,
    double measurementLogLikelihood) {
  /** One that rests on no measurements. */
  public Estimate(
      double hours, Gaussian belief, int size, Set<Integer> doubted, double logLikelihood) {
    this(hours, belief, size, doubted, logLikelihood, Set.of(), 0);
  }

  public double[] state() {
    return Arrays.copyOf(belief.mean(), size);
  }

  /** The estimate of the model's hidden factors, which are 0 before any reading. */
  public double[] factors() {
    return Arrays.copyOfRange(belief.mean(), size, belief.mean().length);
  }

  public double[] sd() {
    return IntStream.range(0, size).mapToDouble(belief::sd).toArray();
  }
}
