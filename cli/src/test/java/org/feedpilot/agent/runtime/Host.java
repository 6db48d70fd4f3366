package org.feedpilot.agent.runtime;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.journal.HandCrank;
import org.feedpilot.agent.journal.History;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Finding;
import org.feedpilot.connectors.Link;

/**
 * The agent's own reactor and SQLite journal, on a clock and threads that the simulation turns by
 * hand. Closing it is a crash: whatever the reactor had not handed over is lost.
 */
final class Host implements AutoCloseable {
  /** A command, and whether the disk held its decision at the moment it left. */
  record Sent(Command command, boolean onDisk) {}

  final Reactor reactor;
  final Queue<Sent> sent = new ArrayDeque<>();
  private final Queue<Runnable> work = new ArrayDeque<>();
  private final HandCrank crank;
  private final Journal journal;
  private final Connection disk;
  private long nanos;
  private boolean broken;

  Host(Path store, ReactorConfig config) throws SQLException {
    crank = new HandCrank(store);
    journal = crank.journal();
    disk = DriverManager.getConnection("jdbc:sqlite:" + store.resolve("journal.db"));
    var services =
        new Services(
            journal,
            work::add,
            100,
            () -> nanos,
            Clock.systemUTC(),
            ReactorConfig::policy,
            List.of());
    var outlet = new Outlet(config.name(), config.process(), List.of(new Wire()), journal.epoch());
    reactor =
        new Reactor(config, Recovery.of(config, new History(store), journal), outlet, services);
  }

  void pass(Duration time) {
    nanos += time.toNanos();
  }

  /** Runs until the mailbox is empty and the journal has answered. */
  void settle() {
    while (!work.isEmpty()) {
      while (!work.isEmpty()) {
        work.remove().run();
      }
      crank.turn();
    }
  }

  void breakDisk() throws SQLException {
    broken = true;
    execute("CREATE TRIGGER full BEFORE INSERT ON entry BEGIN SELECT RAISE(ABORT, 'full'); END");
  }

  void mendDisk() throws SQLException {
    if (broken) {
      broken = false;
      execute("DROP TRIGGER full");
      crank.turn();
    }
  }

  private void execute(String sql) throws SQLException {
    try (var statement = disk.createStatement()) {
      statement.execute(sql);
    }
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
  public void close() throws SQLException {
    disk.close();
    journal.close();
  }

  private final class Wire implements Link {
    @Override
    public void send(String name, Command command) {
      sent.add(new Sent(command, command instanceof Command.Setpoint s && onDisk(s)));
    }

    @Override
    public void start(Listener listener) {}

    @Override
    public long dropped() {
      return 0;
    }

    @Override
    public List<Finding> check() {
      return List.of();
    }

    @Override
    public void close() {}
  }
}
