package org.feedpilot.agent.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.journal.DiskSpace;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.Maintenance;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.connectors.Link;

/**
 * The running agent: its reactors, their links and one journal. Any thread may call it.
 *
 * <p>Open it, attach observers and a policy chooser, then connect. Its threads do not grow with its
 * reactors: a small pool for the controllers, three for the journal, and one that ticks.
 */
public final class Agent implements AutoCloseable {
  /** Each reactor is ticked once a second, in one of so many slices of it. */
  private static final int SLICES = 20;

  /** All mailboxes together hold about this many frames. */
  private static final int FRAMES = 100_000;

  private final AgentFile file;
  private final Journal journal;
  private final JournalReader history;
  private final Maintenance maintenance;
  private final ExecutorService pool;
  private final ScheduledExecutorService ticker;
  private final List<Observer> observers = new CopyOnWriteArrayList<>();
  private final Map<String, Reactor> reactors = new LinkedHashMap<>();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile PolicyChooser chooser = ReactorConfig::policy;
  private int slice;

  private Agent(AgentFile file, Clock wall) {
    this.file = file;
    this.journal = Journal.open(file.store(), file.hash(), wall);
    this.history = new JournalReader(file.store());
    this.maintenance =
        new Maintenance(file.store(), journal, file.journal(), new DaemonThreads("store"));
    int threads = Math.max(2, Math.min(8, Runtime.getRuntime().availableProcessors()));
    this.pool = Executors.newFixedThreadPool(threads, new DaemonThreads("control"));
    this.ticker = Executors.newSingleThreadScheduledExecutor(new DaemonThreads("tick"));
  }

  /** Takes the store and resumes unfinished batches from its journal. It connects to nothing. */
  public static Agent open(AgentFile file) {
    return open(file, Clock.systemUTC());
  }

  static Agent open(AgentFile file, Clock wall) {
    return open(file, wall, System::nanoTime);
  }

  static Agent open(AgentFile file, Clock wall, LongSupplier monotonic) {
    var agent = new Agent(file, wall);
    try {
      agent.addReactors(wall, monotonic);
      return agent;
    } catch (RuntimeException e) {
      agent.close();
      throw e;
    }
  }

  private void addReactors(Clock wall, LongSupplier monotonic) {
    int capacity = Math.max(100, Math.min(10_000, FRAMES / file.reactors().size()));
    PolicyChooser policies = reactor -> chooser.choose(reactor);
    var services =
        new Reactor.Services(journal, pool, capacity, monotonic, wall, policies, observers);
    for (ReactorConfig config : file.reactors()) {
      List<Link> links =
          config.links().stream().map(name -> requireNonNull(file.links().get(name))).toList();
      var sender = new CommandSender(config.name(), config.process(), links, journal.epoch());
      Recovery recovery = Recovery.of(config, history, journal);
      reactors.put(config.name(), new Reactor(config, recovery, sender, services));
      journal.loss().ifPresent(text -> reportLoss(config.name(), "journal", text));
    }
  }

  /** Starts the links and the control cycle. Called once. */
  public void connect() {
    for (Link link : file.links().values()) {
      link.start((name, frame) -> reactor(name).ifPresent(reactor -> reactor.receive(frame)));
    }
    List<Reactor> all = reactors();
    maintenance.start(disk -> all.forEach(it -> it.agentAlarms().reportDisk(disk.warning())));
    var unused = ticker.scheduleWithFixedDelay(() -> tick(all), 0, 1000 / SLICES, MILLISECONDS);
  }

  private void tick(List<Reactor> all) {
    for (int i = slice; i < all.size(); i += SLICES) {
      all.get(i).tick();
    }
    slice = (slice + 1) % SLICES;
  }

  public AgentFile file() {
    return file;
  }

  /** In the agent file's order. */
  public List<Reactor> reactors() {
    return List.copyOf(reactors.values());
  }

  public Optional<Reactor> reactor(String name) {
    return Optional.ofNullable(reactors.get(name));
  }

  /** The journal, for reading. A batch's latest second of readings may not be in it yet. */
  public JournalReader history() {
    return history;
  }

  public void observe(Observer observer) {
    observers.add(observer);
  }

  /** Replaces the default, which gives each batch the agent file's policy. */
  public void choosePoliciesWith(PolicyChooser policies) {
    chooser = policies;
  }

  /** Why decisions cannot be recorded at present. */
  public Optional<String> trouble() {
    return journal.trouble();
  }

  /** As measured within the last seconds. */
  public DiskSpace disk() {
    return maintenance.disk();
  }

  /** Raises a reactor's alarm that something is gone from the store. The text names the cure. */
  public void reportLoss(String reactor, String subject, String text) {
    reactor(reactor).ifPresent(it -> it.agentAlarms().reportLoss(subject, text));
  }

  /** Raises an alarm about the agent itself on every reactor, until it is cleared. */
  public void raise(AlarmCondition condition) {
    reactors.values().forEach(it -> it.agentAlarms().put(condition));
  }

  public void clear(AlarmCondition condition) {
    reactors.values().forEach(it -> it.agentAlarms().remove(condition));
  }

  /** Keeps a batch out of training, or lets it back in, once that is on disk or else not at all. */
  public CompletableFuture<Void> exclude(
      BatchRecord batch, boolean excluded, String who, String why) {
    return commitOrDiscard(Recorder.exclusion(batch, excluded, who, why));
  }

  /** Records something done outside the controller. If that fails, it is written later. */
  public CompletableFuture<Void> note(String reactor, String who, String why, Map<String, ?> what) {
    var done = new CompletableFuture<Void>();
    journal.commit(List.of(Recorder.note(reactor, who, why, what)), completing(done, ""));
    return done;
  }

  /** The same for a caller that tries again itself: a note that fails is never written. */
  public CompletableFuture<Void> noteOrDiscard(
      String reactor, String who, String why, Map<String, ?> what) {
    return commitOrDiscard(Recorder.note(reactor, who, why, what));
  }

  private CompletableFuture<Void> commitOrDiscard(Entry entry) {
    var done = new CompletableFuture<Void>();
    journal.commitOrDiscard(entry, completing(done, ". Nothing was changed."));
    return done;
  }

  private static Journal.CommitCallback completing(
      CompletableFuture<Void> done, String consequence) {
    return failure ->
        failure.ifPresentOrElse(
            text -> done.completeExceptionally(new IllegalStateException(text + consequence)),
            () -> done.complete(null));
  }

  /**
   * Stops deciding, writes the journal out and disconnects. The pumps are left as they are: the
   * heartbeat stops, and the plant falls back by itself.
   */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    ticker.shutdownNow();
    maintenance.close();
    pool.shutdown();
    try {
      if (pool.awaitTermination(5, SECONDS)) {
        reactors.values().forEach(Reactor::flush);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      journal.close();
      file.links().values().forEach(Link::close);
    }
  }
}
