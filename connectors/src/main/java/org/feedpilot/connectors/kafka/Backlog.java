package org.feedpilot.connectors.kafka;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.ReadBack;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.kafka.format.PlantReport;

/**
 * A reactor's late readings and assays, buffered until the agent knows the running batch. Assays
 * have a queue of their own, so that a burst of readings cannot evict one.
 */
final class Backlog {
  static final int CAPACITY = 256;

  private record LateReading(Optional<String> batch, Reading reading) {}

  private final String reactor;
  private final DropCounter drops;
  private final Deque<LateReading> readings = new ArrayDeque<>();
  private final Deque<LateReading> assays = new ArrayDeque<>();
  private final Set<LateReading> knownAssays = new LinkedHashSet<>();
  private final Map<String, ReadBack> readBacks = new HashMap<>();

  Backlog(String reactor, DropCounter drops) {
    this.reactor = reactor;
    this.drops = drops;
  }

  void keep(Optional<String> batch, Reading reading) {
    add(readings, new LateReading(batch, reading));
  }

  /** A gateway that reports by exception will not send this again. */
  void keep(ReadBack readBack) {
    readBacks.put(readBack.action(), readBack);
  }

  /** Assays come in any order, so a duplicate is recognised by its content. */
  void keep(PlantReport.AssayResult assay, Runnable onDuplicate) {
    for (Reading reading : assay.readings()) {
      var sample = new LateReading(assay.batch(), reading);
      if (knownAssays.add(sample)) {
        add(assays, sample);
      } else {
        onDuplicate.run();
      }
      if (knownAssays.size() > CAPACITY) {
        knownAssays.remove(knownAssays.iterator().next());
      }
    }
  }

  /** A newer read-back has been delivered. */
  void forget(ReadBack newer) {
    readBacks.remove(newer.action());
  }

  private void add(Deque<LateReading> queue, LateReading sample) {
    if (queue.size() == CAPACITY) {
      queue.remove();
      drops.count();
    }
    queue.add(sample);
  }

  /** Moves what belongs to this batch to the start of a frame, and drops the rest. */
  void release(String batch, List<Signal> frame) {
    if (readings.isEmpty() && assays.isEmpty() && readBacks.isEmpty()) {
      return;
    }
    frame.addAll(0, readBacks.values());
    readBacks.clear();
    release(assays, "an assay", batch, frame);
    release(readings, "an old reading", batch, frame);
  }

  private void release(Deque<LateReading> queue, String what, String batch, List<Signal> frame) {
    for (LateReading sample = queue.pollLast(); sample != null; sample = queue.pollLast()) {
      if (sample.batch().orElse(batch).equals(batch)) {
        frame.add(0, sample.reading());
      } else {
        drops.count(what + " of " + reactor, "its batch is not the one in the vessel");
      }
    }
  }
}
