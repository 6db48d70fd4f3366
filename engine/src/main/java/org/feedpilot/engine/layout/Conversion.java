package org.feedpilot.engine.layout;

import org.feedpilot.engine.document.Numbers;

/** A change of unit: y = factor x + shift. */
public final class Conversion {
  public static final Conversion NONE = new Conversion(1, 0);

  private final double multiplier;
  private final double divisor;
  private final double shift;

  /** A thousandth is applied as a division by 1000, so that 600 mL is exactly 0.6 L. */
  Conversion(double factor, double shift) {
    double inverse = Numbers.round(1 / factor, 14);
    boolean divides = inverse != 0 && inverse == Math.rint(inverse);
    this.multiplier = divides ? 1 : Numbers.round(factor, 15);
    this.divisor = divides ? inverse : 1;
    this.shift = shift;
  }

  public double apply(double value) {
    return value * multiplier / divisor + shift;
  }

  public boolean isIdentity() {
    return Math.abs(apply(1) - 1) < 1e-12 && Math.abs(shift) < 1e-12;
  }
}
