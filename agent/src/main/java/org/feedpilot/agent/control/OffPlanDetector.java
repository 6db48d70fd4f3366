package org.feedpilot.agent.control;

import java.util.List;
import org.feedpilot.engine.series.Series;

/**
 * Whether a batch is too far from its plan for the law to be trusted. It is once a state has been
 * remote for a whole step, and until none is outside the trained region.
 */
final class OffPlanDetector {
  private double since = Double.NaN;
  private double withheldSince = Double.NaN;
  private List<String> states = List.of();

  void update(EstimateDiagnostics appraisal, double hours, double stepHours) {
    if (appraisal.remote().isEmpty()) {
      since = Double.NaN;
      states = appraisal.strayed().isEmpty() ? List.of() : states;
    } else if (Double.isNaN(since)) {
      since = hours;
    } else if (hours - since >= stepHours - Series.INSTANT) {
      states = appraisal.remote();
    }
  }

  /** Notes whether the law now gives none of a feed that its plan has. */
  void decided(boolean withholds, double hours) {
    withheldSince = !withholds ? Double.NaN : Double.isNaN(withheldSince) ? hours : withheldSince;
  }

  /** For how long it has done so; NaN if it does not. */
  double withheldFor(double hours) {
    return hours - withheldSince;
  }

  /** The states that took it there; none while the law is trusted. */
  List<String> states() {
    return states;
  }
}
