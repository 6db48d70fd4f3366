package org.feedpilot.agent.control;

import java.util.List;
import org.feedpilot.engine.series.Series;

/**
 * Whether a batch is too far from its plan for the law to be trusted. It is once a state has been
 * far outside the trained region for a whole step, and until none is outside it.
 */
final class OffPlanDetector {
  private double since = Double.NaN;

  private List<String> states = List.of();

  void update(EstimateDiagnostics diagnostics, double hours, double stepHours) {
    if (diagnostics.farOutside().isEmpty()) {
      since = Double.NaN;
      states = diagnostics.outsideRegion().isEmpty() ? List.of() : states;
    } else if (Double.isNaN(since)) {
      since = hours;
    } else if (hours - since >= stepHours - Series.INSTANT) {
      states = diagnostics.farOutside();
    }
  }

  /** The states that took it there; none while the law is trusted. */
  List<String> states() {
    return states;
  }
}
