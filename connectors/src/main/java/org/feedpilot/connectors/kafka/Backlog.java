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

/**
 * What is known of a reactor's past, kept until the agent knows the present and can place it.
 * Assays have a queue of their own, so that no flood of readings pushes one out.
 */
final class Backlog {
  static final int MOST = 256;

  private record Sample(Optional<String> batch, Reading reading) {}

  private final String reactor;
  private final DropCounter losses;
  private final Deque<Sample> readings = new ArrayDeque<>();
  private final Deque<Sample> assays = new ArrayDeque<>();
  private final Set<Sample> knownAssays = new LinkedHashSet<>();
  private final Map<String, ReadBack> readBacks = new HashMap<>();

  Backlog(String reactor, DropCounter losses) {
    this.reactor = reactor;
    this.losses = losses;
  }

  void keep(Optional<String> batch, Reading reading) {
    add(readings, new Sample(batch, reading));
  }

  /** A gateway that reports by exception will not tell this again. */
  void keep(ReadBack readBack) {
    readBacks.put(readBack.action(), readBack);
  }

  /** Assays come in any order, so a duplicate is known by its content. */
  void keep(PlantReport.Assay assay) {
    for (Reading reading : assay.readings()) {
      var sample = new Sample(assay.batch(), reading);
      if (knownAssays.add(sample)) {
        add(assays, sample);
      } else {
        losses.count();
      }
      if (knownAssays.size() > MOST) {
        knownAssays.remove(knownAssays.iterator().next());
      }
    }
  }

  /** A newer read-back has been handed over. */
  void forget(ReadBack newer) {
    readBacks.remove(newer.action());
  }

  private void add(Deque<Sample> queue, Sample sample) {
    if (queue.size() == MOST) {
      queue.remove();
      losses.count();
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

  private void release(Deque<Sample> queue, String what, String batch, List<Signal> frame) {
    for (Sample sample = queue.pollLast(); sample != null; sample = queue.pollLast()) {
      if (sample.batch().orElse(batch).equals(batch)) {
        frame.add(0, sample.reading());
      } else {
        losses.count(what + " of " + reactor, "its batch is not the one in the vessel");
      }
    }
  }
}
