package org.feedpilot.connectors.opcua;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.opcua.ReactorTags.BatchTags;

/** Reads whichever batch tags a plant has, from one scan. Between batches they may be cleared. */
final class BatchDecoder {
  private interface Part<T> {
    Optional<T> read(Tag tag) throws OpcUaException;
  }

  private final Scan scan;
  private final TagFaults faults;
  private boolean faulty;
  private boolean underWay;

  /** Whether the state says that no batch is under way. */
  private boolean ended;

  private BatchDecoder(Scan scan, TagFaults faults) {
    this.scan = scan;
    this.faults = faults;
  }

  /**
   * The report, unless a tag has a fault. Each is tried on its own, so that a fault names the right
   * one.
   */
  static Optional<BatchReport> decode(Scan scan, BatchTags tags, TagFaults faults) {
    return new BatchDecoder(scan, faults).decode(tags);
  }

  private Optional<BatchReport> decode(BatchTags tags) {
    Optional<BatchState> state =
        read(tags.state(), tag -> Optional.of(scan.state(tag, tags.states())));
    boolean idle = faulty || state.equals(Optional.of(BatchState.IDLE));
    underWay = state.filter(BatchState::isUnderWay).isPresent();
    ended = tags.state().isPresent() && !underWay;
    Optional<Double> hours = read(tags.time(), tag -> hours(tag, idle));
    Optional<Instant> started = read(tags.started(), this::started);
    Optional<String> id = read(tags.id(), this::id);
    return faulty
        ? Optional.empty()
        : Optional.of(
            new BatchReport(
                id,
                state,
                hours.map(OptionalDouble::of).orElseGet(OptionalDouble::empty),
                started));
  }

  private <T> Optional<T> read(Optional<Tag> tag, Part<T> part) {
    if (tag.isEmpty()) {
      return Optional.empty();
    }
    Optional<Optional<T>> result = faults.attempt(tag.get(), () -> part.read(tag.get()));
    faulty |= result.isEmpty();
    return result.flatMap(value -> value);
  }

  private Optional<Double> hours(Tag tag, boolean idle) throws OpcUaException {
    return idle && Double.isNaN(scan.measurement(tag))
        ? Optional.empty()
        : Optional.of(scan.number(tag));
  }

  private Optional<Instant> started(Tag tag) throws OpcUaException {
    Instant date = isCleared(tag) ? Instant.EPOCH : scan.date(tag);
    if (underWay && !PlantDates.isSet(date)) {
      throw tag.error(
          "holds no date, though a batch is under way. Enter the time of inoculation at the plant.");
    }
    return Optional.of(date).filter(PlantDates::isSet);
  }

  private Optional<String> id(Tag tag) throws OpcUaException {
    String id = isCleared(tag) ? "" : scan.text(tag);
    if (underWay && id.isEmpty()) {
      throw tag.error("is empty. The plant must name a batch it runs.");
    }
    return Optional.of(id).filter(text -> !text.isEmpty());
  }

  /**
   * Where no state says that the batch is over, a tag that has failed must not pass for cleared.
   */
  private boolean isCleared(Tag tag) throws OpcUaException {
    var value = scan.get(tag);
    return !underWay && value.value().isNull() && (ended || value.statusCode().isGood());
  }
}
