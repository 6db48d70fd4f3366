package org.feedpilot.connectors.kafka;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.kafka.format.PlantReport;

/**
 * A shared reactor's latest assays, whichever agent runs it. A lab sends each once, perhaps just as
 * that agent fails. One that is given again replaces itself. One thread uses this.
 */
final class RecentAssays {
  /** Far longer than a takeover, and short enough that one which was voided seldom comes back. */
  private static final Duration KEPT = Duration.ofMinutes(2);

  private final Map<PlantReport.AssayResult, Deadline> expiries = new LinkedHashMap<>();

  void take(PlantReport report) {
    if (report instanceof PlantReport.TagUpdate update) {
      update.assay().ifPresent(this::take);
    } else if (report instanceof PlantReport.AssayResult assay) {
      expiries.putIfAbsent(assay, Deadline.in(KEPT));
      if (expiries.size() > Backlog.CAPACITY) {
        expiries.remove(expiries.keySet().iterator().next());
      }
    }
  }

  /** Oldest first. */
  List<PlantReport.AssayResult> all() {
    return expiries.entrySet().stream()
        .filter(it -> !it.getValue().passed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
