package org.feedpilot.connectors.kafka;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.github.resilience4j.core.IntervalFunction;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;

/**
 * A link to one Kafka cluster. One thread reads, parses and hands over. Commands and events each
 * have a thread and a producer of their own, so neither waits for the other. No caller ever waits
 * for Kafka, and no thread is added for a reactor.
 */
public final class KafkaLink implements Link {
  private static final int MOST_EVENTS = 10_000;
  private static final long SWEEP = MILLISECONDS.toNanos(200);
  private static final Duration GRACE = Duration.ofMillis(500);
  private static final IntervalFunction BACK_OFF =
      IntervalFunction.ofExponentialRandomBackoff(250, 2, 0.25, 5_000);

  private record Station(Route route, FrameAssembler inbox, Outbox outbox) {}

  private final String name;
  private final Cluster cluster;
  private final List<Route> routes;
  private final RecordRouter sorter;
  private final PlantClock clock;
  private final DropCounter losses;
  private final Map<String, Station> stations = new LinkedHashMap<>();
  private final Optional<TopicPublisher> commands;
  private final Optional<TopicPublisher> events;
  private final Thread reader = new Thread(this::run, "kafka-read");
  private volatile Listener listener = (reactor, frame) -> {};
  private volatile boolean up;
  private volatile boolean closed;

  // Only the reader touches these.
  private final Map<TopicPartition, OffsetAndMetadata> positions = new HashMap<>();
  private final Map<String, Signal> reach = new HashMap<>();
  private long sweptAt = System.nanoTime();
  private int failures;

  public KafkaLink(String name, Cluster cluster, List<Route> routes) {
    this.name = name;
    this.cluster = cluster;
    this.routes = List.copyOf(routes);
    sorter = new RecordRouter(routes);
    clock = new PlantClock(InstantSource.system(), System::nanoTime, cluster.maxAge());
    losses = new DropCounter(name);
    for (Route route : routes) {
      var inbox = new FrameAssembler(name, route.reactor(), clock, losses);
      var outbox = new Outbox(route.key(), cluster, clock, losses);
      stations.put(route.reactor(), new Station(route, inbox, outbox));
    }
    // An outbox is in the queue at most once, so this one never overflows.
    commands =
        commandTopic().map(topic -> new TopicPublisher(topic, routes.size(), cluster, losses));
    events =
        cluster.topics().events().map(t -> new TopicPublisher(t, MOST_EVENTS, cluster, losses));
  }

  private Optional<String> commandTopic() {
    return cluster.topics().commands().filter(topic -> routes.stream().anyMatch(Route::commands));
  }

  /** The commands are among them, to see whether another agent gives any. */
  private Set<String> inputs() {
    var topics = new TreeSet<String>();
    routes.forEach(route -> topics.addAll(inputs(route)));
    return topics;
  }

  private Set<String> inputs(Route route) {
    var topics = new TreeSet<String>();
    cluster.topics().readings().ifPresent(topics::add);
    cluster.topics().commands().filter(topic -> route.commands()).ifPresent(topics::add);
    route.gateways().forEach(gateway -> topics.add(gateway.topic()));
    return topics;
  }

  private List<String> outputs() {
    return Stream.concat(commandTopic().stream(), cluster.topics().events().stream()).toList();
  }

  private List<TopicPublisher> couriers() {
    return Stream.concat(commands.stream(), events.stream()).toList();
  }

  @Override
  public void start(Listener listener) {
    this.listener = listener;
    reader.setDaemon(true);
    reader.start();
  }

  @Override
  public void send(String reactor, Command command) {
    Station station = stations.get(reactor);
    if (station == null || closed) {
      return;
    } else if (command instanceof Command.Notice notice) {
      announce(station, notice);
    } else if (station.route().commands() && offer(station.outbox(), command)) {
      commands.ifPresent(courier -> courier.offer(station.outbox()));
    }
  }

  private boolean offer(Outbox outbox, Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      return outbox.offer(setpoint);
    }
    return up && command instanceof Command.Heartbeat heartbeat && outbox.offer(heartbeat);
  }

  private void announce(Station station, Command.Notice notice) {
    if (notice.kind() == Command.Notice.Kind.DECISION
        && notice.fields().get("batch") instanceof String batch) {
      station.inbox().decidedIn(batch);
    }
    String key = station.route().key();
    Instant now = clock.now();
    TopicPublisher.Parcel parcel =
        () ->
            List.of(
                new TopicPublisher.Letter(key, Messages.notice(key, notice, now), delivered -> {}));
    events.ifPresent(courier -> courier.offer(parcel));
  }

  private void run() {
    try {
      while (!closed) {
        try (var session = new ConsumerSession(cluster, inputs(), positions)) {
          serve(session);
        } catch (RuntimeException e) {
          rest(KafkaErrors.of(e, cluster));
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void serve(ConsumerSession session) {
    try {
      var unused = session.partitions(outputs());
      session.follow();
      couriers().forEach(TopicPublisher::connect);
      up = true;
      failures = 0;
      tellAll(new Signal.LinkUp(name));
      while (!closed) {
        session.poll().forEach(record -> take(record, session.waited(record)));
        sweep();
        if (session.chores()) {
          tellBlocked(session.monitor().blockedFor(cluster.maxAge()));
        }
      }
      couriers().forEach(courier -> courier.disconnect(GRACE));
      session.note(GRACE);
    } finally {
      up = false;
      couriers().forEach(courier -> courier.disconnect(Duration.ZERO));
    }
  }

  private void take(ConsumerRecord<byte[], byte[]> record, boolean waited) {
    try {
      sorter.sort(record, (reactor, news) -> take(reactor, news, waited));
    } catch (UnreadableRecordException e) {
      losses.count(place(record), e.reason());
    } catch (RuntimeException e) {
      // Were it to end the session, one record could keep every reactor from the rest of its poll.
      losses.count(place(record), e.getClass().getSimpleName());
    }
  }

  static String place(ConsumerRecord<?, ?> record) {
    return "record " + record.offset() + " of " + record.topic() + "-" + record.partition();
  }

  private void take(String reactor, PlantReport news, boolean waited) {
    Station station = requireNonNull(stations.get(reactor));
    if (news instanceof PlantReport.Report report) {
      tell(reactor, station.inbox().take(report, waited));
    } else if (news instanceof PlantReport.Assay assay) {
      tell(reactor, station.inbox().take(assay));
    } else {
      if (news instanceof PlantReport.Receipt receipt) {
        station.outbox().take(receipt);
      } else {
        station.outbox().saw(((PlantReport.Claim) news).epoch());
      }
      tell(reactor, station.outbox().news());
    }
  }

  /** Tells what no record has caused: deadlines that have passed, and the broker's answers. */
  private void sweep() {
    if (System.nanoTime() - sweptAt >= SWEEP) {
      sweptAt = System.nanoTime();
      stations.forEach(
          (reactor, station) -> {
            tell(reactor, station.outbox().news());
            tell(reactor, station.inbox().due());
          });
    }
  }

  private void rest(String reason) throws InterruptedException {
    if (!closed) {
      stations.values().forEach(station -> station.outbox().lost());
      tellAll(new Signal.LinkDown(name, reason));
      sweep();
      Thread.sleep(BACK_OFF.apply(Math.min(++failures, 10)));
    }
  }

  /**
   * Producers choose the partitions, so any reactor that reads the topic may be missing records.
   */
  private void tellBlocked(Set<TopicPartition> blocked) {
    for (Route route : routes) {
      tellReach(
          route.reactor(),
          blocked.stream()
              .filter(partition -> inputs(route).contains(partition.topic()))
              .min(Comparator.comparing(TopicPartition::toString))
              .<Signal>map(partition -> new Signal.LinkDown(name, KafkaErrors.blocked(partition)))
              .orElseGet(() -> new Signal.LinkUp(name)));
    }
  }

  private void tellAll(Signal now) {
    stations.keySet().forEach(reactor -> tellReach(reactor, now));
  }

  private void tellReach(String reactor, Signal now) {
    if (!now.equals(reach.put(reactor, now))) {
      tell(reactor, List.of(now));
    }
  }

  private void tell(String reactor, List<Signal> frame) {
    if (!frame.isEmpty()) {
      listener.accept(reactor, frame);
    }
  }

  @Override
  public long dropped() {
    return losses.total();
  }

  @Override
  public List<CheckResult> check() {
    return new KafkaCheck(cluster, routes, inputs(), outputs()).findings();
  }

  @Override
  public void close() {
    closed = true;
    try {
      if (up) {
        reader.join(GRACE.multipliedBy(6).toMillis());
      }
      reader.interrupt();
      reader.join(GRACE.multipliedBy(2).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
