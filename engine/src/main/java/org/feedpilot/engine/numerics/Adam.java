package org.feedpilot.engine.numerics;

/**
 * Adam (Kingma and Ba, 2015), with bias-corrected moments. The caller applies the learning rate.
 *
 * <pre>
 * m += (1 - β1) (g - m)      v += (1 - β2) (g² - v)      step = m̂ / (√v̂ + ε)
 * </pre>
 */
public final class Adam {
  private static final double BETA_1 = 0.9;

  private final double beta2;
  private final double epsilon;
  private final double[] first;
  private final double[] second;
  private double firstCorrection;
  private double secondCorrection;

  /** With the authors' defaults. */
  public Adam(int size) {
    this(size, 0.999, 1e-8);
  }

  /** A gradient that stays below {@code epsilon} hardly moves its variable. */
  public Adam(int size, double beta2, double epsilon) {
    this.beta2 = beta2;
    this.epsilon = epsilon;
    this.first = new double[size];
    this.second = new double[size];
  }

  /** Each entry is about 1 while its gradient keeps its sign, and less while that is noise. */
  public double[] step(double[] gradient) {
    firstCorrection += (1 - BETA_1) * (1 - firstCorrection);
    secondCorrection += (1 - beta2) * (1 - secondCorrection);
    double[] step = new double[first.length];
    for (int k = 0; k < step.length; k++) {
      first[k] += (1 - BETA_1) * (gradient[k] - first[k]);
      second[k] += (1 - beta2) * (gradient[k] * gradient[k] - second[k]);
      step[k] = first[k] / firstCorrection / (Math.sqrt(second[k] / secondCorrection) + epsilon);
    }
    return step;
  }
}
