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
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.kafka.Gateway.Role;
import org.feedpilot.connectors.kafka.PlantReport.Item;
import org.feedpilot.connectors.kafka.PlantReport.Report;
import org.feedpilot.connectors.kafka.TagSequencer.Order;
import org.jspecify.annotations.Nullable;

/**
 * Turns one reactor's reports into frames. The agent acts on any batch time that it is given, so a
 * status passes only if it is the present. Older readings wait, with their dates, and go with it.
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

  /** A report's usable items, and whether others were dated in the future. */
  private record Sifted(List<Item> present, List<Item> past, Set<Item> repeated, boolean ahead) {
    boolean isNew(Item item) {
      return repeated.isEmpty() || !repeated.contains(item);
    }
  }

  private final String reactor;
  private final String tag;
  private final PlantClock clock;
  private final DropCounter losses;
  private final TagSequencer chronicle = new TagSequencer();
  private final BatchParts parts = new BatchParts();
  private final Backlog backlog;

  /** The last good value of each sensor that was handed over in this batch. */
  private final Map<String, Double> shown = new HashMap<>();

  private volatile @Nullable String batch;
  private String shownBatch = "";
  private boolean statusOwed;
  private double counter = Double.NaN;
  private Instant countedAt = Instant.EPOCH;
  private boolean stalled;
  private String trouble = "";

  FrameAssembler(String link, String reactor, PlantClock clock, DropCounter losses) {
    this.reactor = reactor;
    this.tag = link + " records";
    this.clock = clock;
    this.losses = losses;
    backlog = new Backlog(reactor, losses);
  }

  /** The agent knows the present, perhaps by another link. */
  void decidedIn(String batch) {
    this.batch = batch;
  }

  /**
   * Makes a report's frame, which may be empty.
   *
   * @param waiting whether its record was already in the log when the link connected
   */
  List<Signal> take(Report report, boolean waiting) {
    Sifted items = sift(report, waiting);
    Optional<BatchStatus> earlier = parts.take(items.past());
    statusOwed |= earlier.isPresent();
    items.past().stream().filter(items::isNew).forEach(item -> keep(item, earlier));

    var frame = new ArrayList<Signal>();
    items.present().forEach(item -> count(item, report.time(), frame));
    Optional<BatchStatus> status = parts.take(items.present());
    if (stalled) {
      losses.count();
      complain(STALLED, frame);
      return frame;
    } else if (items.ahead()) {
      complain(AHEAD, frame);
    } else if (status.isPresent() || (!items.present().isEmpty() && !statusOwed)) {
      complain("", frame);
    } else if (earlier.isPresent() && !waiting) {
      complain(LATE, frame);
    }
    status.ifPresent(this::arrive);
    items.present().forEach(item -> show(item, items.isNew(item), frame));
    release(frame);
    status.ifPresent(frame::add);
    return frame;
  }

  private Sifted sift(Report report, boolean waiting) {
    Instant now = waiting ? clock.now() : clock.now(report.time());
    Instant oldest = now.minus(clock.tolerance());
    Instant newest = now.plus(clock.tolerance());
    var present = new ArrayList<Item>();
    var past = new ArrayList<Item>();
    var repeated = new HashSet<Item>();
    boolean ahead = false;
    for (Item item : report.items()) {
      // The future goes first: once in the chronicle, it would make every later record look old.
      boolean future = item.time().isAfter(newest) || report.time().isAfter(newest);
      Order order = future ? Order.PASSED : chronicle.enter(item, report.time());
      ahead |= future;
      if (order == Order.PASSED) {
        continue;
      } else if (order == Order.REPEATED || report.unchanged()) {
        repeated.add(item);
      }
      boolean old =
          report.time().isBefore(oldest) || (order == Order.NEW && item.time().isBefore(oldest));
      (waiting || old ? past : present).add(item);
    }
    if (present.size() + past.size() < report.items().size()) {
      String why = ahead ? "they are dated in the future" : "they came twice or out of order";
      losses.count("values of " + reactor, why);
    }
    return new Sifted(present, past, repeated, ahead);
  }

  List<Signal> take(PlantReport.Assay assay) {
    backlog.keep(assay);
    return due();
  }

  /** The frame of whatever has waited and can now be placed. */
  List<Signal> due() {
    var frame = new ArrayList<Signal>();
    release(frame);
    return frame;
  }

  private void release(List<Signal> frame) {
    String known = batch;
    if (known != null && !statusOwed) {
      backlog.release(known, frame);
    }
  }

  private void arrive(BatchStatus status) {
    if (!status.batch().equals(shownBatch)) {
      shownBatch = status.batch();
      shown.clear();
    }
    batch = status.batch();
    statusOwed = false;
  }

  private void keep(Item item, Optional<BatchStatus> status) {
    if (item.quality() == Quality.GOOD && item.tag().role() == Role.READING) {
      Sampled sampled =
          status.isPresent()
              ? new Sampled.AtHours(status.get().hours())
              : new Sampled.At(item.time());
      backlog.keep(
          status.map(BatchStatus::batch),
          new Reading(item.tag().variable(), item.number(), Quality.GOOD, sampled));
    } else if (item.quality() == Quality.GOOD && item.tag().role() == Role.READ_BACK) {
      backlog.keep(new Signal.ReadBack(item.tag().variable(), item.number()));
    }
  }

  private void show(Item item, boolean isNew, List<Signal> frame) {
    String variable = item.tag().variable();
    boolean good = item.quality() == Quality.GOOD;
    if (item.tag().role() == Role.READ_BACK && good) {
      var readBack = new Signal.ReadBack(variable, item.number());
      backlog.forget(readBack);
      frame.add(readBack);
    } else if (item.tag().role() == Role.SETPOINT && good) {
      frame.add(new Signal.InForce(variable, item.number()));
    } else if (item.tag().role() == Role.READING) {
      Double before = good ? shown.put(variable, item.number()) : shown.remove(variable);
      frame.add(
          good && !isNew && item.value().equals(before)
              ? new Signal.Confirmed(variable, item.number())
              : new Reading(variable, item.number(), item.quality(), Sampled.NOW));
    }
  }

  /** A gateway goes on sending good values with its controller unplugged. Only a counter tells. */
  private void count(Item item, Instant reported, List<Signal> frame) {
    if (item.tag().role() != Role.HEARTBEAT) {
      return;
    } else if (item.quality() == Quality.GOOD && item.number() != counter) {
      counter = item.number();
      countedAt = reported;
      frame.add(new Signal.PlantHeartbeat((long) counter));
    }
    stalled = reported.isAfter(countedAt.plus(clock.tolerance()));
  }

  /** Tells each trouble once, and its end, for which the reason is empty. */
  private void complain(String reason, List<Signal> frame) {
    if (!reason.equals(trouble)) {
      trouble = reason;
      frame.add(
          reason.isEmpty() ? new Signal.TagRestored(tag) : new Signal.TagTrouble(tag, reason));
    }
  }
}
