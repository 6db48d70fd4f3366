package org.feedpilot.connectors.kafka;

import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;

/** The parts of a batch, which a gateway may send apart, and each only when it changes. */
final class BatchParts {
  private static final Set<FieldRole> COMPLETE =
      Set.of(FieldRole.BATCH_ID, FieldRole.BATCH_STATE, FieldRole.BATCH_HOURS);

  private final Set<FieldRole> expected;

  /** The latest value of each part, if it was good. */
  private final Map<FieldRole, Object> values = new EnumMap<>(FieldRole.class);

  /**
   * {@code mapped} are the gateways' parts. Without any, Feedpilot's own messages bring all three.
   */
  BatchParts(Set<FieldRole> mapped) {
    expected = mapped.isEmpty() ? COMPLETE : mapped;
  }

  /**
   * Takes one update's values. Returns a report if they hold the time or a change of state. From a
   * plant with no clock, any update shows that the batch still stands as it did.
   */
  Optional<BatchReport> take(List<TagValue> items) {
    Optional<String> idBefore = id();
    Optional<BatchState> stateBefore = state();
    boolean timed = false;
    for (TagValue item : items) {
      FieldRole role = item.tag().role();
      if (expected.contains(role)) {
        values.compute(role, (unused, old) -> item.quality() == Quality.GOOD ? item.value() : null);
      }
      timed |= role == FieldRole.BATCH_HOURS || !expected.contains(FieldRole.BATCH_HOURS);
    }
    if (!timed && !id().equals(idBefore)) {
      values.remove(FieldRole.BATCH_HOURS); // They were another batch's.
    }
    if ((!timed && state().equals(stateBefore)) || !isKnown()) {
      return Optional.empty();
    }
    OptionalDouble hours =
        values.get(FieldRole.BATCH_HOURS) instanceof Double time
            ? OptionalDouble.of(time)
            : OptionalDouble.empty();
    return Optional.of(new BatchReport(id(), state(), hours, started()));
  }

  boolean hasId() {
    return expected.contains(FieldRole.BATCH_ID);
  }

  /** The signal that ends a frame with this report. */
  Signal signal(BatchReport report) {
    return expected.equals(COMPLETE) ? report.asStatus() : report;
  }

  /** An idle plant need say no more. Only a batch that is not under way may have cleared parts. */
  private boolean isKnown() {
    boolean cleared =
        (expected.contains(FieldRole.BATCH_ID) && id().isEmpty())
            || (expected.contains(FieldRole.BATCH_STARTED) && started().isEmpty());
    return state().equals(Optional.of(BatchState.IDLE))
        || (values.keySet().containsAll(expected)
            && !(cleared && state().filter(BatchState::isUnderWay).isPresent()));
  }

  private Optional<String> id() {
    return part(FieldRole.BATCH_ID, String.class).filter(id -> !id.isEmpty());
  }

  private Optional<BatchState> state() {
    return part(FieldRole.BATCH_STATE, BatchState.class);
  }

  private Optional<Instant> started() {
    return part(FieldRole.BATCH_STARTED, Instant.class).filter(PlantDates::isSet);
  }

  private <T> Optional<T> part(FieldRole role, Class<T> type) {
    return Optional.ofNullable(values.get(role)).map(type::cast);
  }
}
