package org.feedpilot.sandbox.published;

import java.util.Comparator;
import org.feedpilot.engine.document.Numbers;

/** One entry of a table. Training readings have a relative noise of 1 / kappa. */
record StudyCell(StudyMethod method, int batches, double kappa) {
  static final Comparator<StudyCell> ORDER =
      Comparator.comparing(StudyCell::method)
          .thenComparingInt(StudyCell::batches)
          .thenComparingDouble(StudyCell::kappa);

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
