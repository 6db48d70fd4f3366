package org.feedpilot.connectors.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.FrameFilter;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.ReconnectLoop;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.kafka.TopicPublisher.OutgoingRecord;
import org.feedpilot.connectors.kafka.format.Messages;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.feedpilot.connectors.kafka.format.RecordRouter;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.connectors.kafka.format.UnreadableRecordException;

/**
 * A link to one Kafka cluster. One thread reads, decodes and delivers. Commands and events each
 * have a thread and a producer of their own, so neither waits for the other. No caller ever waits
 * for Kafka, and no thread is added for a reactor.
 */
public final class KafkaLink implements Link {
  private static final int MAX_QUEUED_EVENTS = 10_000;
  private static final Duration SWEEP_INTERVAL = Duration.ofMillis(200);
  private static final Duration GRACE = Duration.ofMillis(500);

  private record RouteState(Route route, FrameAssembler assembler, Outbox outbox, Lease lease) {}

  private final String name;
  private final Cluster cluster;
  private final List<Route> routes;
  private final RecordRouter router;
  private final PlantClock clock;
  private final DropCounter drops;
  private final Map<String, RouteState> reactors = new ConcurrentHashMap<>();

  /** The reactors under a new lease that the reading thread has yet to bring up to date. */
  private final Queue<String> takenOver = new ConcurrentLinkedQueue<>();

  private final Map<String, RecentAssays> recentAssays = new ConcurrentHashMap<>();
  private final Optional<TopicPublisher> commands;
  private final Optional<TopicPublisher> events;
  private final List<TopicPublisher> publishers;
  private final ReconnectLoop loop;
  private volatile FrameFilter listener = new FrameFilter((reactor, frame) -> {});

  // Only the reading thread touches these.
  private final Map<TopicPartition, OffsetAndMetadata> positions = new HashMap<>();
  private Optional<Signal> lastLinkState = Optional.empty();
  private Deadline nextSweep = Deadline.in(SWEEP_INTERVAL);

  public KafkaLink(String name, Cluster cluster, List<Route> routes) {
    this.name = name;
    this.cluster = cluster;
    this.routes = List.copyOf(routes);
    router = new RecordRouter(routes);
    clock = new PlantClock(InstantSource.system(), System::nanoTime, cluster.maxAge());
    drops = new DropCounter(name);
    routes.forEach(route -> reactors.put(route.reactor(), freshState(route, Lease.PERMANENT)));
    Topics topics = cluster.topics();
    // An outbox is in the queue at most once, and one that was dropped would never return to it.
    commands =
        topics.commands(routes).map(t -> new TopicPublisher(t, Integer.MAX_VALUE, cluster, drops));
    events = topics.events().map(t -> new TopicPublisher(t, MAX_QUEUED_EVENTS, cluster, drops));
    publishers = Stream.concat(commands.stream(), events.stream()).toList();
    loop = new ReconnectLoop("kafka-read", Duration.ofSeconds(5), this::attempt);
  }

  private RouteState freshState(Route route, Lease lease) {
    var outbox = new Outbox(route.key(), cluster, clock, drops, lease);
    return new RouteState(route, new FrameAssembler(name, route, clock, drops), outbox, lease);
  }

  @Override
  public void carry(String reactor, Lease lease) {
    if (reactors.computeIfPresent(reactor, (unused, old) -> freshState(old.route(), lease))
        != null) {
      recentAssays.putIfAbsent(reactor, new RecentAssays());
      takenOver.add(reactor);
    }
  }

  @Override
  public void start(Listener listener) {
    this.listener = new FrameFilter(listener);
    loop.start();
  }

  @Override
  public void send(String reactor, Command command) {
    RouteState state = reactors.get(reactor);
    if (state == null || loop.isStopped() || !state.lease().isHeld()) {
      return;
    } else if (command instanceof Command.Notice notice) {
      publish(state, notice);
    } else if (state.route().commands() && offer(state.outbox(), command)) {
      commands.ifPresent(publisher -> publisher.offer(state.outbox()));
    }
  }

  private boolean offer(Outbox outbox, Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      return outbox.offer(setpoint);
    }
    return loop.isConnected() && command instanceof Command.Heartbeat beat && outbox.offer(beat);
  }

  private void publish(RouteState state, Command.Notice notice) {
    if (notice.kind() == Command.Notice.Kind.DECISION
        && notice.fields().get("batch") instanceof String batch) {
      state.assembler().decidedIn(batch);
    }
    String key = state.route().key();
    Instant now = clock.now();
    TopicPublisher.RecordSource source =
        () -> List.of(new OutgoingRecord(key, Messages.notice(key, notice, now), delivered -> {}));
    events.ifPresent(publisher -> publisher.offer(source));
  }

  private void attempt() throws InterruptedException {
    try (var session = new ConsumerSession(cluster, cluster.topics().inputs(routes), positions)) {
      serve(session);
    } catch (RuntimeException e) {
      if (!loop.isStopped()) {
        reactors.values().forEach(state -> state.outbox().lost());
        broadcast(new Signal.LinkDown(name, KafkaErrors.of(e, cluster)));
        catchUpTakeovers();
        sweep();
        loop.backOff();
      }
    }
  }

  private void serve(ConsumerSession session) {
    try {
      var unused = session.partitions(cluster.topics().outputs(routes));
      session.assignPartitions();
      publishers.forEach(TopicPublisher::connect);
      loop.setConnected(true);
      loop.resetBackOff();
      broadcast(new Signal.LinkUp(name));
      while (!loop.isStopped()) {
        var records = session.poll();
        catchUpTakeovers();
        records.forEach(record -> receive(record, session.isBacklog(record)));
        sweep();
        if (session.maintain()) {
          reportBlocked(session.monitor().blockedFor(cluster.maxAge()));
        }
      }
      publishers.forEach(publisher -> publisher.disconnect(GRACE));
      session.commit(GRACE);
    } finally {
      loop.setConnected(false);
      publishers.forEach(publisher -> publisher.disconnect(Duration.ZERO));
    }
  }

  /** Gives a successor the link's state, and the assays that its predecessor may have missed. */
  private void catchUpTakeovers() {
    for (String reactor = takenOver.poll(); reactor != null; reactor = takenOver.poll()) {
      RouteState state = requireNonNull(reactors.get(reactor));
      if (state.lease().isHeld()) {
        listener.forget(reactor);
        listener.accept(reactor, lastLinkState.stream().toList());
        for (var assay : requireNonNull(recentAssays.get(reactor)).all()) {
          listener.accept(reactor, state.assembler().take(assay));
        }
      }
    }
  }

  private void receive(ConsumerRecord<byte[], byte[]> record, boolean backlog) {
    if (isAnotherMembers(record)) {
      return;
    }
    try {
      router.route(
          record, (reactor, report) -> listener.accept(reactor, frame(reactor, report, backlog)));
    } catch (UnreadableRecordException e) {
      drops.count(describe(record), e.reason());
    } catch (RuntimeException e) {
      // Ending the session for one record would lose the rest of its poll for every reactor.
      drops.count(describe(record), e.getClass().getSimpleName());
    }
  }

  /** Of a reactor that runs elsewhere in the fleet, only the assays are of use. */
  private boolean isAnotherMembers(ConsumerRecord<byte[], byte[]> record) {
    return !recentAssays.isEmpty()
        && router
            .reactorUnlessAssay(record)
            .map(reactors::get)
            .filter(state -> !state.lease().isHeld())
            .isPresent();
  }

  static String describe(ConsumerRecord<?, ?> record) {
    return "record " + record.offset() + " of " + record.topic() + "-" + record.partition();
  }

  private List<Signal> frame(String reactor, PlantReport report, boolean backlog) {
    RouteState state = requireNonNull(reactors.get(reactor));
    RecentAssays recent = recentAssays.get(reactor);
    if (recent != null) {
      recent.take(report);
    }
    if (!state.lease().isHeld()) {
      return List.of();
    } else if (report instanceof PlantReport.TagUpdate update) {
      return state.assembler().take(update, backlog);
    } else if (report instanceof PlantReport.AssayResult assay) {
      return state.assembler().take(assay);
    } else if (report instanceof PlantReport.SetpointReceipt receipt) {
      state.outbox().take(receipt);
    } else {
      state.outbox().observeEpoch(((PlantReport.CommandEpoch) report).epoch());
    }
    return state.outbox().drainSignals();
  }

  /** Delivers the signals that no record triggers: timeouts, and the broker's acknowledgements. */
  private void sweep() {
    if (nextSweep.passed()) {
      nextSweep = Deadline.in(SWEEP_INTERVAL);
      reactors.forEach(
          (reactor, state) -> {
            if (state.lease().isHeld()) {
              listener.accept(reactor, state.outbox().drainSignals());
              listener.accept(reactor, state.assembler().releaseBacklog());
            }
          });
    }
  }

  /**
   * Producers choose the partitions, so any reactor that reads the topic may be missing records.
   */
  private void reportBlocked(Set<TopicPartition> blocked) {
    for (Route route : routes) {
      Signal linkState =
          blocked.stream()
              .filter(partition -> cluster.topics().inputs(route).contains(partition.topic()))
              .min(Comparator.comparing(TopicPartition::toString))
              .<Signal>map(partition -> new Signal.LinkDown(name, KafkaErrors.blocked(partition)))
              .orElseGet(() -> new Signal.LinkUp(name));
      listener.accept(route.reactor(), List.of(linkState));
    }
  }

  private void broadcast(Signal linkState) {
    lastLinkState = Optional.of(linkState);
    reactors.keySet().forEach(reactor -> listener.accept(reactor, List.of(linkState)));
  }

  @Override
  public long dropped() {
    return drops.total();
  }

  @Override
  public List<CheckResult> check() {
    return new KafkaCheck(cluster, routes).run();
  }

  @Override
  public void close() {
    loop.stop();
    loop.join(GRACE.multipliedBy(2));
  }
}
