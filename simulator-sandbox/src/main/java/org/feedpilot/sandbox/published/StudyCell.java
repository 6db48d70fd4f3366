package org.feedpilot.sandbox.published;

import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.report.TableBuilder;

/** One entry of a table. Training readings have a relative noise of 1 / kappa. */
record StudyCell(StudyMethod method, int batches, double kappa) {
  static final Comparator<StudyCell> ORDER =
      Comparator.comparing(StudyCell::method)
          .thenComparingInt(StudyCell::batches)
          .thenComparingDouble(StudyCell::kappa);

  /** A CSV table that begins with the columns that identify each row's cell. */
  static <T> TableBuilder<T> table(List<T> rows, Function<T, StudyCell> cell) {
    return new TableBuilder<>(rows)
        .column("method", cell.andThen(StudyCell::method))
        .column("batches", cell.andThen(StudyCell::batches))
        .column("kappa", row -> text(cell.apply(row).kappa));
  }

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
