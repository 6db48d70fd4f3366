package org.feedpilot.engine.forecast;

/**
 * A quantity's forecast, with its variance split by cause.
 *
 * @param modelVariance from the uncertainty of the model: more batches would shrink it
 * @param noiseVariance from process noise still to come
 * @param estimateVariance from the uncertainty of the present state: more readings would shrink it
 * @param floor the least value that the quantity can take
 */
public record Prediction(
    double mean,
    double modelVariance,
    double noiseVariance,
    double estimateVariance,
    double floor) {

  /** The normal distribution's 95th percentile. */
  public static final double Z = 1.6448536269514722;

  public double sd() {
    return Math.sqrt(modelVariance + noiseVariance + estimateVariance);
  }

  /** The lower end of the 90% band. */
  public double low() {
    return Math.max(floor, mean - Z * sd());
  }

  /** The upper end of the 90% band. */
  public double high() {
    return mean + Z * sd();
  }
}
