package org.feedpilot.agent.fleet;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.FleetConfig;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.connectors.ReconnectLoop;
import org.feedpilot.connectors.kafka.FleetLog;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An agent's part in its fleet. One thread reads the topic, and between reads appends for the
 * partitions that the group assigns. After any failure it gives them all up, and connects again.
 */
public final class FleetMember implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FleetMember.class);

  private final FleetConfig config;
  private final Consumer<List<AlarmCondition>> alarms;
  private final FleetReplica replica;
  private final ReconnectLoop loop =
      new ReconnectLoop("fleet", Duration.ofSeconds(2), this::attempt);
  private volatile FleetStatus status;

  /** Connects to nothing yet. {@code alarms} hears all that is wrong, whenever that changes. */
  public FleetMember(
      AgentFile file,
      Journal journal,
      ReactorHost host,
      Consumer<List<AlarmCondition>> alarms,
      Clock wall) {
    this.config = file.fleet().orElseThrow();
    this.alarms = alarms;
    replica = FleetReplica.of(file, journal, host, wall);
    introduce(hostName(), Optional.empty());
    status = disconnected(List.of());
  }

  private void introduce(String name, Optional<String> console) {
    replica.roster().introduce(config.member().orElse(name), config.console().or(() -> console));
  }

  private static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "localhost";
    }
  }

  /**
   * Tells the others where this agent's console is, unless the file does. Call it before the start.
   */
  public void advertise(String address, int port) {
    introduce(hostName() + ":" + port, Optional.of(address));
    status = disconnected(List.of());
  }

  public void start() {
    loop.start();
  }

  public FleetStatus status() {
    return status;
  }

  private void attempt() throws InterruptedException {
    try {
      replica.mirror().keepPace();
      try (var session = new FleetSession(replica, new FleetLog(config.topic()), loop)) {
        session.run(this::report);
      }
    } catch (RuntimeException e) {
      LOG.debug("The fleet's session has failed", e);
      if (!loop.isStopped()) {
        String text = "This member runs none of the fleet's reactors. " + config.topic().explain(e);
        report(
            disconnected(
                List.of(new AlarmCondition(AlarmKind.FLEET, "topic", Priority.HIGH, text, 0))));
        loop.backOff();
      }
    }
  }

  private FleetStatus disconnected(List<AlarmCondition> problems) {
    FleetStatus.Member self = replica.roster().self(MemberRole.STANDBY);
    return new FleetStatus(config.topic().fleet(), self, false, List.of(), Map.of(), problems);
  }

  private void report(FleetStatus now) {
    FleetStatus before = status;
    status = now;
    if (!now.problems().equals(before.problems())) {
      now.problems().stream()
          .filter(it -> !before.problems().contains(it))
          .forEach(it -> LOG.warn("Fleet {}: {}", now.fleet(), it.text()));
      alarms.accept(now.problems());
    }
    if (now.connected() && (!before.connected() || now.self().role() != before.self().role())) {
      LOG.info(
          "Fleet {}: {} is {}.",
          now.fleet(),
          now.self().name(),
          now.self().role() == MemberRole.ACTIVE ? "an active member" : "standing by");
    }
  }

  /** Hands the reactors over, if the cluster answers. */
  @Override
  public void close() {
    loop.stop();
    loop.join(FleetSession.HANDOVER, Duration.ofSeconds(1));
  }
}
