package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.opcua.ServerSettings.LinkTiming;
import org.feedpilot.connectors.opcua.SetpointWriter.WriteGroup;

/** The scan cycle of one session. Each cycle has three phases: repair, write, read. */
final class ScanCycle {
  private final OpcUaSession session;
  private final LinkTiming timing;
  private final Link.Listener listener;
  private final Runnable wake;
  private final TagResolver resolver;
  private List<ReactorChannel> channels = List.of();
  private List<Tag> tags = List.of();
  private ChangeSubscription subscription;
  private Deadline nextLookUp;

  ScanCycle(
      OpcUaSession session,
      List<ReactorChannel> channels,
      LinkTiming timing,
      Link.Listener listener,
      Runnable wake)
      throws OpcUaException {
    this.session = session;
    this.timing = timing;
    this.listener = listener;
    this.wake = wake;
    resolver = new TagResolver(session);
    nextLookUp = Deadline.in(timing.poll());
    subscription = takeUp(channels);
    read();
  }

  /**
   * Resolves the tags and subscribes. The caller reads before it writes, so that a queued setpoint
   * is checked against the present batch.
   */
  private ChangeSubscription takeUp(List<ReactorChannel> served) throws OpcUaException {
    Set<ReactorChannel> before = Set.copyOf(channels);
    channels = served;
    tags = channels.stream().flatMap(channel -> channel.tags.all().stream()).toList();
    resolver.lookUp(tags);
    var fresh = new ChangeSubscription(session, timing, wake).install(channels, resolver);
    channels.stream()
        .filter(channel -> !before.contains(channel))
        .forEach(ReactorChannel::connected);
    return fresh;
  }

  /** Runs one cycle for these channels, which in a fleet may be others than before. */
  void run(List<ReactorChannel> served) throws OpcUaException {
    session.requireAlive();
    if (!served.equals(channels)) {
      subscription.remove();
      subscription = takeUp(served);
      read();
    }
    repair();
    write();
    read();
  }

  /** A server may open its port before its nodes exist, and may lose a subscription. */
  private void repair() throws OpcUaException {
    boolean newInputs = false;
    if (nextLookUp.passed()) {
      nextLookUp = Deadline.in(timing.poll());
      newInputs = resolver.lookUp(tags);
    }
    if (newInputs || subscription.isBroken()) {
      subscription.remove();
      subscription = new ChangeSubscription(session, timing, wake).install(channels, resolver);
      channels.forEach(ReactorChannel::requestRead);
    }
  }

  /**
   * A server may carry out the writes of one call in any order, so each stage is a call of its own:
   * heartbeats, which end a plant's fallback, then doses' amounts, then setpoints, then their apply
   * bits, then the times that announce them.
   */
  private void write() throws OpcUaException {
    // Setpoints are taken before heartbeats, so a heartbeat that was queued first is never written
    // later.
    channels.forEach(channel -> channel.writer.take(resolver, channel.decoder.status()));
    write(channel -> channel.heartbeats.take(resolver));
    write(channel -> channel.writer.amounts(resolver));
    write(channel -> channel.writer.values(resolver)).forEach(ReactorChannel::requestRead);
    write(channel -> channel.writer.edges(resolver)).forEach(ReactorChannel::requestRead);
    write(channel -> channel.writer.time(resolver));
    channels.forEach(channel -> channel.flush(listener));
  }

  /**
   * Writes what is queued before the session closes. Apply bits are left low, for whoever sets them
   * next.
   */
  void flush() throws OpcUaException, InterruptedException {
    write();
    while (channels.stream()
        .anyMatch(channel -> channel.lease.isHeld() && channel.writer.isPulsing())) {
      Thread.sleep(timing.interval().toMillis());
      write();
    }
  }

  /** Writes one stage of all reactors, and returns those that had a part in it. */
  private Set<ReactorChannel> write(Function<ReactorChannel, WriteGroup> stage)
      throws OpcUaException {
    var parts = new LinkedHashMap<ReactorChannel, WriteGroup>();
    for (ReactorChannel channel : channels) {
      if (channel.lease.isHeld()) {
        parts.put(channel, stage.apply(channel));
      }
    }
    parts.values().removeIf(part -> part.values().isEmpty());
    List<StatusCode> results =
        ElementWriter.send(
            session,
            parts.values().stream().flatMap(part -> part.values().stream()).toList(),
            () -> parts.keySet().stream().allMatch(channel -> channel.lease.isHeld()));
    int start = 0;
    for (WriteGroup part : parts.values()) {
      int end = start + part.values().size();
      part.onResults().accept(results.subList(start, end));
      start = end;
    }
    return parts.keySet();
  }

  /** Packs whole reactors into each call, since only a single call is a single moment. */
  private void read() throws OpcUaException {
    var group = new ArrayList<ReactorChannel>();
    var wanted = new ArrayList<Tag>();
    for (ReactorChannel channel : channels) {
      if (channel.claimRead(subscription.covers(channel))) {
        if (wanted.size() + channel.scanned.size() > session.nodesPerRead()) {
          scan(group, wanted);
          group.clear();
          wanted.clear();
        }
        group.add(channel);
        wanted.addAll(channel.scanned);
      }
    }
    scan(group, wanted);
  }

  private void scan(List<ReactorChannel> group, List<Tag> wanted) throws OpcUaException {
    var scan = new Scan(session, resolver, wanted);
    for (ReactorChannel channel : group) {
      channel.decoder.decode(scan, resolver);
      channel.flush(listener);
    }
  }
}
