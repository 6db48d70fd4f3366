package org.feedpilot.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleSupplier;

/** Checks derivatives against central differences. */
public final class FiniteDifferences {
  private static final double STEP = 1e-5;

  private FiniteDifferences() {}

  /** The function must read {@code point}, which is moved in place and put back. */
  public static void assertGradient(double[] exact, double[] point, DoubleSupplier function) {
    for (int i = 0; i < point.length; i++) {
      double kept = point[i];
      point[i] = kept + STEP;
      double above = function.getAsDouble();
      point[i] = kept - STEP;
      double below = function.getAsDouble();
      point[i] = kept;
      assertThat(exact[i])
          .isCloseTo((above - below) / (2 * STEP), within(1e-6 * Math.max(1, Math.abs(exact[i]))));
    }
  }
}
