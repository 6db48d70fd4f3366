package org.feedpilot.sandbox.published;

import java.util.Comparator;
import org.feedpilot.engine.document.Numbers;

/** One entry of a table. Training readings have a relative noise of 1 / kappa. */
record Cell(Contender method, int batches, double kappa) {
  static final Comparator<Cell> ORDER =
      Comparator.comparing(Cell::method)
          .thenComparingInt(Cell::batches)
          .thenComparingDouble(Cell::kappa);

  static String text(double kappa) {
    return Double.isInfinite(kappa) ? "inf" : Numbers.text(kappa);
  }

  @Override
  public String toString() {
    return method.learns()
        ? method + ", " + batches + " batches, kappa " + text(kappa)
        : method.toString();
  }
}
