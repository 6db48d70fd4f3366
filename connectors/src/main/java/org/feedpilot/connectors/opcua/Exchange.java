package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.opcua.Server.Timing;

/** The traffic of one session, in rounds of three phases: repair, write, read. */
final class Exchange {
  private final Session session;
  private final List<Station> stations;
  private final Timing timing;
  private final Link.Listener listener;
  private final Runnable wake;
  private final Directory directory;
  private final List<Tag> tags;
  private Doorbell doorbell;
  private Deadline nextLookUp;

  /** Finds the tags and reads once, so that a setpoint that waited meets the present batch. */
  Exchange(
      Session session, List<Station> stations, Timing timing, Link.Listener listener, Runnable wake)
      throws Fault {
    this.session = session;
    this.stations = stations;
    this.timing = timing;
    this.listener = listener;
    this.wake = wake;
    directory = new Directory(session);
    tags = stations.stream().flatMap(station -> station.tags().all().stream()).toList();
    directory.lookUp(tags);
    nextLookUp = Deadline.in(timing.poll());
    doorbell = new Doorbell(session, timing, wake);
    doorbell.install(stations, directory);
    stations.forEach(Station::connected);
    read();
  }

  void round() throws Fault {
    session.requireAlive();
    repair();
    write();
    read();
  }

  /** A server may open its port before its nodes exist, and may lose a subscription. */
  private void repair() throws Fault {
    boolean newInputs = false;
    if (nextLookUp.passed()) {
      nextLookUp = Deadline.in(timing.poll());
      newInputs = directory.lookUp(tags);
    }
    if (newInputs || doorbell.isBroken()) {
      doorbell.remove();
      doorbell = new Doorbell(session, timing, wake);
      doorbell.install(stations, directory);
      stations.forEach(Station::ring);
    }
  }

  /**
   * A server may carry out the writes of one call in any order, so each stage is a call of its own:
   * heartbeats, which end a plant's fallback, then setpoints, then the times that announce them.
   */
  void write() throws Fault {
    stations.forEach(station -> station.takeSetpoint(directory));
    write(station -> station.heartbeatWrites(directory));
    write(station -> station.setpointWrites(directory));
    write(station -> station.timeWrites(directory));
    stations.forEach(station -> deliver(station, station.news()));
  }

  private void write(Function<Station, Writes> stage) throws Fault {
    List<Writes> parts = stations.stream().map(stage).filter(it -> !it.values().isEmpty()).toList();
    List<StatusCode> results =
        session.write(parts.stream().flatMap(part -> part.values().stream()).toList());
    int start = 0;
    for (Writes part : parts) {
      int end = start + part.values().size();
      part.answered().accept(results.subList(start, end));
      start = end;
    }
  }

  /** Packs whole reactors into each call, since only a single call is a single moment. */
  private void read() throws Fault {
    var group = new ArrayList<Station>();
    var wanted = new ArrayList<Tag>();
    for (Station station : stations) {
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

  private void scan(List<Station> group, List<Tag> wanted) throws Fault {
    var scan = new Scan(session, directory, wanted);
    group.forEach(station -> deliver(station, station.frame(scan, directory)));
  }

  private void deliver(Station station, List<Signal> frame) {
    if (!frame.isEmpty()) {
      listener.accept(station.tags().reactor(), frame);
    }
  }
}
