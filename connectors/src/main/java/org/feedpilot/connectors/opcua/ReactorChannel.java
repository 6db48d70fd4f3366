package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.opcua.ServerSettings.Timing;
import org.jspecify.annotations.Nullable;

/**
 * One reactor's end of a link: what it has to write, when it is next read, and the frame that each
 * read makes. Only {@link #offer} and {@link #ring} may be called from other threads.
 */
final class ReactorChannel {
  private final String link;
  private final ReactorTags tags;
  private final Timing timing;
  private final List<Tag> scanned;
  private final TagFaults troubles = new TagFaults();
  private final ScanDecoder reader;
  private final SetpointWriter writer;
  private final AtomicReference<Command.@Nullable Heartbeat> beat = new AtomicReference<>();

  private volatile boolean rung;
  private Deadline nextPoll = Deadline.now();
  private Optional<BatchStatus> status = Optional.empty();
  private @Nullable Signal reach;

  private Optional<Double> counter = Optional.empty();
  private Deadline stall = Deadline.now();
  private boolean alive;

  ReactorChannel(String link, ReactorTags tags, Timing timing, LongAdder dropped) {
    this.link = link;
    this.tags = tags;
    this.timing = timing;
    reader = new ScanDecoder(tags, troubles);
    writer = new SetpointWriter(tags, timing.timeout(), dropped);
    scanned = tags.inputs();
    tags.setpoints().forEach(output -> scanned.add(output.tag()));
  }

  ReactorTags tags() {
    return tags;
  }

  List<Tag> scanned() {
    return scanned;
  }

  void offer(Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      writer.offer(setpoint);
    } else if (command instanceof Command.Heartbeat heartbeat) {
      beat.set(heartbeat);
    }
  }

  /** Something has changed on the server. */
  void ring() {
    rung = true;
  }

  /** A new session starts. A heartbeat from before it proves nothing, in either direction. */
  void connected() {
    beat.set(null);
    counter = Optional.empty();
    stall = Deadline.in(timing.heartbeatTimeout());
    alive = false;
    rung = true;
  }

  /**
   * Takes the queued setpoint for this round. The heartbeat is taken after it, so one that was sent
   * first is never written later.
   */
  void takeSetpoint(TagResolver directory) {
    writer.take(directory, status);
  }

  /** An agent that could not stop a pump leaves the plant in its fallback. */
  WriteGroup heartbeatWrites(TagResolver directory) {
    Command.Heartbeat heartbeat = beat.getAndSet(null);
    if (heartbeat == null || tags.agentHeartbeat().isEmpty() || !writer.canStop(directory)) {
      return WriteGroup.NONE;
    }
    Tag tag = tags.agentHeartbeat().get();
    try {
      ResolvedTag variable = directory.get(tag);
      return new WriteGroup(
          List.of(variable.write(variable.counter(heartbeat.counter()))),
          results -> heartbeatAnswered(tag, results.get(0), directory));
    } catch (OpcUaException fault) {
      directory.doubt(tag);
      troubles.raise(tag, fault.reason());
      return WriteGroup.NONE;
    }
  }

  private void heartbeatAnswered(Tag tag, StatusCode result, TagResolver directory) {
    if (result.isBad()) {
      directory.doubt(tag);
      troubles.raise(tag, tag.name() + " refuses writes (" + OpcUaException.name(result) + ").");
    } else {
      troubles.clear(tag);
    }
  }

  WriteGroup setpointWrites(TagResolver directory) {
    WriteGroup writes = writer.values(directory);
    if (!writes.values().isEmpty()) {
      rung = true;
    }
    return writes;
  }

  WriteGroup timeWrites(TagResolver directory) {
    return writer.time(directory);
  }

  /**
   * Says whether to read now, and if so starts the wait for the next read.
   *
   * @param watched whether a subscription covers all the inputs; if not, polling takes its pace
   */
  boolean claimRead(boolean watched) {
    if (!rung && !nextPoll.passed()) {
      return false;
    }
    rung = false;
    nextPoll = Deadline.in(watched && !writer.awaitsReadBack() ? timing.poll() : timing.interval());
    return true;
  }

  /** Makes the frame of a read. */
  List<Signal> frame(Scan scan, TagResolver directory) {
    var frame = new ArrayList<Signal>();
    var values = new ArrayList<Signal>();
    for (ReactorTags.Output output : tags.setpoints()) {
      troubles.attempt(output.tag(), () -> directory.get(output.tag()).stoppable(output));
    }
    status = reader.status(scan);
    if (isAlive(scan, values)) {
      reached(new Signal.LinkUp(link), frame);
      values.addAll(reader.values(scan, status));
      status.ifPresent(values::add);
      writer.verify(scan, status);
    } else if (stall.passed()) {
      String reason =
          "The server answers, but the counter "
              + tags.plantHeartbeat().orElseThrow().name()
              + " stands still, so its values may be old. Check the controller behind the server.";
      writer.lost(reason);
      reached(new Signal.LinkDown(link, reason), frame);
    }
    frame.addAll(news());
    frame.addAll(values);
    return frame;
  }

  /** A gateway goes on serving Good values with its controller unplugged. Only a counter tells. */
  private boolean isAlive(Scan scan, List<Signal> signals) {
    if (tags.plantHeartbeat().isEmpty()) {
      return true;
    }
    Tag tag = tags.plantHeartbeat().get();
    Optional<Double> now = troubles.attempt(tag, () -> scan.number(tag));
    if (now.isPresent()) {
      if (counter.isPresent() && !counter.equals(now)) {
        alive = true;
        stall = Deadline.in(timing.heartbeatTimeout());
        signals.add(new Signal.PlantHeartbeat(now.get().longValue()));
      }
      counter = now;
    }
    return alive && !stall.passed();
  }

  /** Makes the frame of a lost session, or of a failed attempt at one. */
  List<Signal> down(String reason) {
    var frame = new ArrayList<Signal>();
    writer.lost(reason);
    writer.expire();
    reached(new Signal.LinkDown(link, reason), frame);
    frame.addAll(news());
    return frame;
  }

  /** Takes the troubles and outcomes that no frame has carried yet. */
  List<Signal> news() {
    var news = new ArrayList<>(troubles.drain());
    news.addAll(writer.drain());
    return news;
  }

  private void reached(Signal now, List<Signal> frame) {
    if (!now.equals(reach)) {
      reach = now;
      frame.add(now);
    }
  }
}
