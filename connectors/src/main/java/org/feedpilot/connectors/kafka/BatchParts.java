package org.feedpilot.connectors.kafka;

import java.util.List;
import java.util.Optional;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;
import org.jspecify.annotations.Nullable;

/** A batch's id, state and hours, which a gateway may send apart, and each only when it changes. */
final class BatchParts {
  private String id = "";
  private @Nullable BatchState state;
  private double hours = Double.NaN;

  /** Takes one update's values. Returns a status if they hold the time or a change of state. */
  Optional<BatchStatus> take(List<TagValue> items) {
    String idBefore = id;
    BatchState stateBefore = state;
    boolean timed = false;
    for (TagValue item : items) {
      boolean good = item.quality() == Quality.GOOD;
      if (item.tag().role() == FieldRole.BATCH_ID) {
        id = good ? (String) item.value() : "";
      } else if (item.tag().role() == FieldRole.BATCH_STATE) {
        state = good ? (BatchState) item.value() : null;
      } else if (item.tag().role() == FieldRole.BATCH_HOURS) {
        hours = good ? item.number() : Double.NaN;
        timed = true;
      }
    }
    if (!timed && !id.equals(idBefore)) {
      hours = Double.NaN; // They were another batch's.
    }
    if (state == null || (!timed && state == stateBefore)) {
      return Optional.empty();
    } else if (state == BatchState.IDLE) {
      return Optional.of(new BatchStatus(id, state, Double.isNaN(hours) ? 0 : hours));
    }
    return id.isEmpty() || Double.isNaN(hours)
        ? Optional.empty()
        : Optional.of(new BatchStatus(id, state, hours));
  }
}
