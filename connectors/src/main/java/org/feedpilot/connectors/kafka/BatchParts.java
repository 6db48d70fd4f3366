package org.feedpilot.connectors.kafka;

import java.util.List;
import java.util.Optional;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.Gateway.Role;
import org.feedpilot.connectors.kafka.PlantReport.Item;
import org.jspecify.annotations.Nullable;

/** A batch's id, state and hours, which a gateway may send apart, and each only when it changes. */
final class BatchParts {
  private String id = "";
  private @Nullable BatchState state;
  private double hours = Double.NaN;

  /** Takes one report's items. Gives a status if they tell the time or a change of state. */
  Optional<BatchStatus> take(List<Item> items) {
    String idBefore = id;
    BatchState stateBefore = state;
    boolean timed = false;
    for (Item item : items) {
      boolean good = item.quality() == Quality.GOOD;
      if (item.tag().role() == Role.BATCH_ID) {
        id = good ? (String) item.value() : "";
      } else if (item.tag().role() == Role.BATCH_STATE) {
        state = good ? (BatchState) item.value() : null;
      } else if (item.tag().role() == Role.BATCH_HOURS) {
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
