package org.feedpilot.engine.forecast;

import java.util.List;

/**
 * A quantity's forecast, with its variance split by cause.
 *
 * @param modelVariance from not knowing the plant: more batches would shrink it
 * @param noiseVariance from process noise still to come
 * @param estimateVariance from not knowing the present state: more readings would shrink it
 * @param floor the least value that the quantity can take
 */
public record Prediction(
    double mean,
    double modelVariance,
    double noiseVariance,
    double estimateVariance,
    double floor) {

  /** The normal distribution's 95th percentile. */
  private static final double Z = 1.6448536269514722;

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

  /** The law of total variance: the variance of the draws' means is the model's share. */
  static Prediction pool(List<Course.Moments> draws, double floor) {
    double mean = 0;
    double noise = 0;
    double estimate = 0;
    for (Course.Moments draw : draws) {
      mean += draw.mean() / draws.size();
      noise += draw.noiseVariance() / draws.size();
      estimate += draw.estimateVariance() / draws.size();
    }
    double model = 0;
    for (Course.Moments draw : draws) {
      model += Math.pow(draw.mean() - mean, 2) / (draws.size() - 1);
    }
    return new Prediction(mean, model, Math.max(0, noise), Math.max(0, estimate), floor);
  }
}
