package org.feedpilot.agent.journal;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A journal's periodic work: retention, checkpoints and the disk's measurement, on two threads. */
public final class Maintenance implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Maintenance.class);
  private static final int PERIOD_SECONDS = 10;

  private interface Task {
    void run() throws SQLException, InterruptedException;
  }

  private final Path store;
  private final Journal journal;
  private final Retention retention;
  private final DiskMonitor monitor;
  private final ScheduledExecutorService threads;
  private final Map<String, String> failures = new ConcurrentHashMap<>();
  private final long origin = System.nanoTime();
  private volatile DiskSpace disk;

  public Maintenance(Path store, Journal journal, JournalLimits limits, ThreadFactory factory) {
    this.store = store;
    this.journal = journal;
    this.retention = new Retention(journal, new JournalReader(store), limits.maxBytes());
    this.monitor = new DiskMonitor(limits.minFreeBytes(), journalBytes());
    this.threads = Executors.newScheduledThreadPool(2, factory);
    this.disk = measure();
  }

  /** Starts the work. The listener gets each measurement, the first before this returns. */
  public void start(Consumer<DiskSpace> listener) {
    listener.accept(disk);
    repeat(PERIOD_SECONDS, "The journal cannot be thinned", retention::enforce);
    repeat(1, "The journal's log cannot be emptied", journal.file()::checkpoint);
    repeat(
        PERIOD_SECONDS,
        "The store's disk cannot be measured",
        () -> {
          disk = measure();
          listener.accept(disk);
          journal.writeHighWaterMark();
        });
  }

  /** The latest measurement. */
  public DiskSpace disk() {
    return disk;
  }

  private DiskSpace measure() {
    Duration age = Duration.ofNanos(System.nanoTime() - origin);
    return monitor.update(age, journalBytes(), store.toAbsolutePath().toFile().getUsableSpace());
  }

  private long journalBytes() {
    return store.resolve(Database.FILE).toFile().length()
        + store.resolve(Database.FILE + "-wal").toFile().length();
  }

  private void repeat(int seconds, String failure, Task task) {
    var unused =
        threads.scheduleWithFixedDelay(() -> attempt(failure, task), seconds, seconds, SECONDS);
  }

  /** A task that fails is retried in the next period, and each new cause is logged once. */
  private void attempt(String failure, Task task) {
    try {
      task.run();
      failures.remove(failure);
    } catch (SQLException | RuntimeException e) {
      String cause = String.valueOf(e.getMessage());
      if (!cause.equals(failures.put(failure, cause)) && !threads.isShutdown()) {
        LOG.warn("{}: {}", failure, cause);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** It waits only briefly: an interrupted thinning resumes at the next start. */
  @Override
  public void close() {
    threads.shutdownNow();
    try {
      threads.awaitTermination(1, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
