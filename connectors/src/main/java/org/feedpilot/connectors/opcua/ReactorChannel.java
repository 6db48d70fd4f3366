package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.opcua.ServerSettings.LinkTiming;

/**
 * One reactor's part of a link: its decoder, its writers, the frame that they add to, and when it
 * is next read. Only {@link #requestRead} may be called from other threads.
 */
final class ReactorChannel {
  final ReactorTags tags;
  final Lease lease;
  final ScanDecoder decoder;
  final SetpointWriter writer;
  final HeartbeatWriter heartbeats;

  /** The tags of each read: the inputs, and the setpoints to verify. */
  final List<Tag> scanned;

  private final LinkTiming timing;
  private final List<Signal> frame = new ArrayList<>();
  private volatile boolean readRequested;
  private Deadline nextPoll = Deadline.now();

  ReactorChannel(String link, ReactorTags tags, LinkTiming timing, LongAdder dropped, Lease lease) {
    this.tags = tags;
    this.lease = lease;
    this.timing = timing;
    var faults = new TagFaults(frame);
    writer = new SetpointWriter(tags, timing.timeout(), frame, dropped);
    heartbeats = new HeartbeatWriter(tags, faults);
    decoder = new ScanDecoder(link, tags, timing.heartbeatTimeout(), writer, faults, frame);
    scanned = tags.inputs();
    tags.setpoints().forEach(output -> scanned.add(output.tag()));
    tags.applyBits().forEach(bit -> scanned.add(bit.tag()));
  }

  void requestRead() {
    readRequested = true;
  }

  /** A new session starts. Heartbeats from before it are discarded, in both directions. */
  void connected() {
    heartbeats.discard();
    decoder.resetPlantHeartbeat();
    requestRead();
  }

  /**
   * Returns whether to read now, and if so starts the wait for the next read.
   *
   * @param subscribed whether a subscription covers all the inputs; if not, polling runs at its
   *     interval
   */
  boolean claimRead(boolean subscribed) {
    if (!readRequested && !nextPoll.passed()) {
      return false;
    }
    readRequested = false;
    nextPoll =
        Deadline.in(subscribed && !writer.awaitsReadBack() ? timing.poll() : timing.interval());
    return true;
  }

  /** Delivers the signals gathered since the last call, as one frame. */
  void flush(Link.Listener listener) {
    var signals = List.copyOf(frame);
    frame.clear();
    if (lease.isHeld()) {
      listener.accept(tags.reactor(), signals);
    }
  }
}
