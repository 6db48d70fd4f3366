package org.feedpilot.agent.runtime;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.ManualJournalWriter;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;

/** The agent's own reactor and SQLite journal, on threads that the simulation turns by hand. */
final class JournalHost implements AgentHost {
  private final Path store;
  private final ReactorConfig config;
  private final InvariantLog log;
  private final Queue<Command> sent = new ArrayDeque<>();
  private final Queue<Runnable> work = new ArrayDeque<>();
  private final Connection disk;
  private ManualJournalWriter maintenance;
  private Reactor reactor;
  private long nanos;
  private boolean diskFull;

  JournalHost(Path store, ReactorConfig config, InvariantLog log) throws SQLException {
    this.store = store;
    this.config = config;
    this.log = log;
    start();
    this.disk = DriverManager.getConnection("jdbc:sqlite:" + store.resolve("journal.db"));
  }

  private void start() {
    maintenance = new ManualJournalWriter(store);
    Journal journal = maintenance.journal();
    var services =
        new Reactor.Services(
            journal,
            work::add,
            100,
            () -> nanos,
            Clock.systemUTC(),
            ReactorConfig::policy,
            List.of());
    var sender =
        new CommandSender(
            config.name(),
            config.process(),
            List.of(new InMemoryLink(this::leaves)),
            journal.epoch());
    reactor =
        new Reactor(
            config, Recovery.of(config, new JournalReader(store), journal), sender, services);
  }

  private void leaves(Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      log.require(Invariant.JOURNALED, onDisk(setpoint), () -> setpoint);
    }
    sent.add(command);
  }

  @Override
  public void pass(Duration time) {
    nanos += time.toNanos();
  }

  @Override
  public void receive(List<Signal> frame) {
    reactor.receive(frame);
    settle();
  }

  @Override
  public void tick() {
    reactor.tick();
    settle();
  }

  @Override
  public boolean order(Order order) {
    var reply = reactor.order("operator", "at random", order);
    settle();
    return !reply.isCompletedExceptionally();
  }

  /** Runs until the mailbox is empty and the journal has answered. */
  private void settle() {
    while (!work.isEmpty()) {
      while (!work.isEmpty()) {
        work.remove().run();
      }
      maintenance.write();
    }
  }

  @Override
  public ControllerStatus status() {
    return reactor.snapshot().status();
  }

  @Override
  public Queue<Command> sent() {
    return sent;
  }

  @Override
  public void setDiskFull(boolean full) {
    if (full == diskFull) {
      return;
    }
    diskFull = full;
    String refusal = "BEFORE INSERT ON entry BEGIN SELECT RAISE(ABORT, 'full'); END";
    try (var statement = disk.createStatement()) {
      statement.execute(full ? "CREATE TRIGGER full " + refusal : "DROP TRIGGER full");
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    if (!full) {
      maintenance.write();
    }
  }

  @Override
  public void restart() {
    maintenance.journal().close();
    work.clear();
    start();
  }

  private boolean onDisk(Command.Setpoint setpoint) {
    String sql =
        "SELECT value FROM json_each((SELECT body -> 'setpoints' FROM entry"
            + " WHERE reactor = ? AND kind = 'decision' AND body ->> 'sequence' = ?"
            + " ORDER BY seq DESC LIMIT 1))";
    try (var query = disk.prepareStatement(sql)) {
      query.setString(1, reactor.name());
      query.setLong(2, setpoint.sequence());
      Queue<Double> values = new ArrayDeque<>(setpoint.values().values());
      try (var rows = query.executeQuery()) {
        while (rows.next() && Math.abs(rows.getDouble(1) - values.element()) < 1e-12) {
          values.remove();
        }
      }
      return values.isEmpty();
    } catch (SQLException e) {
      return false;
    }
  }

  @Override
  public void audit() {
    close();
    var history = new JournalReader(store);
    var faults = history.verify(Optional.empty()).faults();
    log.require(Invariant.CHAIN, faults.isEmpty(), () -> faults);
    for (BatchRecord batch : history.batches(config.name())) {
      var differences = history.replay(batch).differences();
      log.require(Invariant.REPLAY, differences.isEmpty(), () -> differences);
    }
  }

  @Override
  public void close() {
    try {
      disk.close();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    maintenance.journal().close();
  }
}
