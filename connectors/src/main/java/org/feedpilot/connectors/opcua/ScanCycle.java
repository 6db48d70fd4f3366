package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.opcua.ServerSettings.Timing;

/** The traffic of one session, in rounds of three phases: repair, write, read. */
final class ScanCycle {
  private final OpcUaSession session;
  private final List<ReactorChannel> stations;
  private final Timing timing;
  private final Link.Listener listener;
  private final Runnable wake;
  private final TagResolver directory;
  private final List<Tag> tags;
  private ChangeSubscription doorbell;
  private Deadline nextLookUp;

  /** Finds the tags and reads once, so that a setpoint that waited meets the present batch. */
  ScanCycle(
      OpcUaSession session,
      List<ReactorChannel> stations,
      Timing timing,
      Link.Listener listener,
      Runnable wake)
      throws OpcUaException {
    this.session = session;
    this.stations = stations;
    this.timing = timing;
    this.listener = listener;
    this.wake = wake;
    directory = new TagResolver(session);
    tags = stations.stream().flatMap(station -> station.tags().all().stream()).toList();
    directory.lookUp(tags);
    nextLookUp = Deadline.in(timing.poll());
    doorbell = new ChangeSubscription(session, timing, wake);
    doorbell.install(stations, directory);
    stations.forEach(ReactorChannel::connected);
    read();
  }

  void round() throws OpcUaException {
    session.requireAlive();
    repair();
    write();
    read();
  }

  /** A server may open its port before its nodes exist, and may lose a subscription. */
  private void repair() throws OpcUaException {
    boolean newInputs = false;
    if (nextLookUp.passed()) {
      nextLookUp = Deadline.in(timing.poll());
      newInputs = directory.lookUp(tags);
    }
    if (newInputs || doorbell.isBroken()) {
      doorbell.remove();
      doorbell = new ChangeSubscription(session, timing, wake);
      doorbell.install(stations, directory);
      stations.forEach(ReactorChannel::ring);
    }
  }

  /**
   * A server may carry out the writes of one call in any order, so each stage is a call of its own:
   * heartbeats, which end a plant's fallback, then setpoints, then the times that announce them.
   */
  void write() throws OpcUaException {
    stations.forEach(station -> station.takeSetpoint(directory));
    write(station -> station.heartbeatWrites(directory));
    write(station -> station.setpointWrites(directory));
    write(station -> station.timeWrites(directory));
    stations.forEach(station -> deliver(station, station.news()));
  }

  private void write(Function<ReactorChannel, WriteGroup> stage) throws OpcUaException {
    List<WriteGroup> parts =
        stations.stream().map(stage).filter(it -> !it.values().isEmpty()).toList();
    List<StatusCode> results =
        session.write(parts.stream().flatMap(part -> part.values().stream()).toList());
    int start = 0;
    for (WriteGroup part : parts) {
      int end = start + part.values().size();
      part.answered().accept(results.subList(start, end));
      start = end;
    }
  }

  /** Packs whole reactors into each call, since only a single call is a single moment. */
  private void read() throws OpcUaException {
    var group = new ArrayList<ReactorChannel>();
    var wanted = new ArrayList<Tag>();
    for (ReactorChannel station : stations) {
      if (station.claimRead(doorbell.watches(station))) {
        if (wanted.size() + station.scanned().size() > session.nodesPerRead()) {
          scan(group, wanted);
          group.clear();
          wanted.clear();
        }
        group.add(station);
        wanted.addAll(station.scanned());
      }
    }
    scan(group, wanted);
  }

  private void scan(List<ReactorChannel> group, List<Tag> wanted) throws OpcUaException {
    var scan = new Scan(session, directory, wanted);
    group.forEach(station -> deliver(station, station.frame(scan, directory)));
  }

  private void deliver(ReactorChannel station, List<Signal> frame) {
    if (!frame.isEmpty()) {
      listener.accept(station.tags().reactor(), frame);
    }
  }
}
