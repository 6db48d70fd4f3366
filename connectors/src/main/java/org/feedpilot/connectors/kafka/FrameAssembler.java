package org.feedpilot.connectors.kafka;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.kafka.TagSequencer.Recency;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.feedpilot.connectors.kafka.format.PlantReport.TagUpdate;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;
import org.feedpilot.connectors.kafka.format.Route;
import org.jspecify.annotations.Nullable;

/**
 * Turns one reactor's decoded records into frames. The agent acts on any batch time that it is
 * given, so only a current status is delivered. Older readings are buffered with their sample
 * times, and delivered with the next current status.
 *
 * <p>Only {@link #decidedIn} may be called from other threads.
 */
final class FrameAssembler {
  private static final String AHEAD =
      "Records are dated in the future. Set the clocks of the plant and the agent right.";
  private static final String LATE =
      "The batch time arrives too late to act on. Check the plant's clock, and whether its"
          + " gateway or this agent is behind.";
  private static final String STALLED =
      "The plant's heartbeat stands still, so its values may be old. Check the controller behind"
          + " the gateway.";

  /** An update's usable values by age, and whether others were dated in the future. */
  private record ValuesByAge(
      List<TagValue> present, List<TagValue> past, Set<TagValue> repeated, boolean ahead) {
    boolean isNew(TagValue item) {
      return repeated.isEmpty() || !repeated.contains(item);
    }
  }

  private final String reactor;
  private final String tag;
  private final PlantClock clock;
  private final DropCounter drops;
  private final TagSequencer sequencer = new TagSequencer();
  private final BatchParts parts;
  private final Backlog backlog;

  /** The last good value of each sensor that was delivered in this batch. */
  private final Map<String, Double> delivered = new HashMap<>();

  private volatile @Nullable String batch;
  private List<Object> deliveredBatch = List.of();
  private boolean awaitsCurrentStatus;
  private double counter = Double.NaN;
  private Instant countedAt = Instant.EPOCH;
  private boolean stalled;
  private String fault = "";

  FrameAssembler(String link, Route route, PlantClock clock, DropCounter drops) {
    this.reactor = route.reactor();
    parts = new BatchParts(route.batchParts());
    this.tag = link + " records";
    this.clock = clock;
    this.drops = drops;
    backlog = new Backlog(reactor, drops);
  }

  /** Sets the running batch, which the agent may know from another link. */
  void decidedIn(String batch) {
    this.batch = batch;
  }

  /**
   * Makes an update's frame, which may be empty.
   *
   * @param fromBacklog whether its record was already in the log when the link connected
   */
  List<Signal> take(TagUpdate update, boolean fromBacklog) {
    update.assay().ifPresent(assay -> backlog.keep(assay, () -> {}));
    ValuesByAge items = splitByAge(update, fromBacklog);
    Optional<BatchReport> earlier = parts.take(items.past());
    awaitsCurrentStatus |= earlier.isPresent();
    items.past().stream().filter(items::isNew).forEach(item -> buffer(item, earlier));

    var frame = new ArrayList<Signal>();
    items.present().forEach(item -> trackHeartbeat(item, update.time(), frame));
    Optional<BatchReport> status = parts.take(items.present());
    if (stalled) {
      drops.count();
      setFault(STALLED, frame);
      return frame;
    } else if (items.ahead()) {
      setFault(AHEAD, frame);
    } else if (status.isPresent() || (!items.present().isEmpty() && !awaitsCurrentStatus)) {
      setFault("", frame);
    } else if (earlier.isPresent() && !fromBacklog) {
      setFault(LATE, frame);
    }
    status.ifPresent(this::acceptStatus);
    items.present().forEach(item -> addSignal(item, items.isNew(item), frame));
    release(frame);
    status.map(parts::signal).ifPresent(frame::add);
    return frame;
  }

  private ValuesByAge splitByAge(TagUpdate update, boolean fromBacklog) {
    Instant now = fromBacklog ? clock.now() : clock.now(update.time());
    Instant oldest = now.minus(clock.tolerance());
    Instant newest = now.plus(clock.tolerance());
    var present = new ArrayList<TagValue>();
    var past = new ArrayList<TagValue>();
    var repeated = new HashSet<TagValue>();
    boolean ahead = false;
    for (TagValue item : update.items()) {
      // Future values are dropped first: in the sequencer they would make all later ones look old.
      boolean future = item.time().isAfter(newest) || update.time().isAfter(newest);
      Recency order = future ? Recency.STALE : sequencer.enter(item, update.time());
      ahead |= future;
      if (order == Recency.STALE) {
        continue;
      } else if (order == Recency.REPEATED || update.unchanged()) {
        repeated.add(item);
      }
      boolean old =
          update.time().isBefore(oldest) || (order == Recency.NEW && item.time().isBefore(oldest));
      (fromBacklog || old ? past : present).add(item);
    }
    if (present.size() + past.size() < update.items().size()) {
      String why = ahead ? "they are dated in the future" : "they came twice or out of order";
      drops.count("values of " + reactor, why);
    }
    return new ValuesByAge(present, past, repeated, ahead);
  }

  List<Signal> take(PlantReport.AssayResult assay) {
    backlog.keep(assay, drops::count);
    return releaseBacklog();
  }

  /** The frame of the buffered values that can now be assigned to a batch. */
  List<Signal> releaseBacklog() {
    var frame = new ArrayList<Signal>();
    release(frame);
    return frame;
  }

  private void release(List<Signal> frame) {
    String known = batch;
    if (known != null && !awaitsCurrentStatus) {
      backlog.release(known, frame);
    }
  }

  private void acceptStatus(BatchReport status) {
    List<Object> identity = List.of(status.id(), status.started());
    if (!identity.equals(deliveredBatch)) {
      deliveredBatch = identity;
      delivered.clear();
    }
    // A batch that the plant does not name has the name that the agent decides in.
    batch = status.id().orElse(parts.hasId() ? "" : batch);
    awaitsCurrentStatus = false;
  }

  private void buffer(TagValue item, Optional<BatchReport> status) {
    if (item.quality() == Quality.GOOD && item.tag().role() == FieldRole.READING) {
      // Every batch has an hour 12, so hours only date a reading together with an id.
      Optional<BatchReport> named = status.filter(it -> parts.hasId());
      Sampled sampled =
          named.isPresent() && named.get().hours().isPresent()
              ? new Sampled.AtHours(named.get().hours().getAsDouble())
              : new Sampled.At(item.time());
      backlog.keep(
          named.map(it -> it.id().orElse("")),
          new Reading(item.tag().variable(), item.number(), Quality.GOOD, sampled));
    } else if (item.quality() == Quality.GOOD && item.tag().role() == FieldRole.READ_BACK) {
      backlog.keep(new Signal.ReadBack(item.tag().variable(), item.number()));
    }
  }

  private void addSignal(TagValue item, boolean isNew, List<Signal> frame) {
    String variable = item.tag().variable();
    boolean good = item.quality() == Quality.GOOD;
    if (item.tag().role() == FieldRole.READ_BACK && good) {
      var readBack = new Signal.ReadBack(variable, item.number());
      backlog.forget(readBack);
      frame.add(readBack);
    } else if (item.tag().role() == FieldRole.TOTAL && good) {
      frame.add(new Signal.Total(variable, item.number()));
    } else if (item.tag().role() == FieldRole.SETPOINT && good) {
      frame.add(new Signal.InForce(variable, item.number()));
    } else if (item.tag().role() == FieldRole.READING) {
      Double before = good ? delivered.put(variable, item.number()) : delivered.remove(variable);
      frame.add(
          good && !isNew && item.value().equals(before)
              ? new Signal.Confirmed(variable, item.number())
              : new Reading(variable, item.number(), item.quality(), Sampled.NOW));
    }
  }

  /** A gateway still sends good values with its controller unplugged. Only a counter shows it. */
  private void trackHeartbeat(TagValue item, Instant reported, List<Signal> frame) {
    if (item.tag().role() != FieldRole.HEARTBEAT) {
      return;
    } else if (item.quality() == Quality.GOOD && item.number() != counter) {
      counter = item.number();
      countedAt = reported;
      frame.add(new Signal.PlantHeartbeat((long) counter));
    }
    stalled = reported.isAfter(countedAt.plus(clock.tolerance()));
  }

  /** Reports each fault once, and its end, for which the reason is empty. */
  private void setFault(String reason, List<Signal> frame) {
    if (!reason.equals(fault)) {
      fault = reason;
      frame.add(
          reason.isEmpty() ? new Signal.TagRestored(tag) : new Signal.TagTrouble(tag, reason));
    }
  }
}
