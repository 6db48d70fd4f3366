package org.feedpilot.agent.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Clock;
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
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.fleet.FleetMember;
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
  private final RunningReactors reactors;
  private final Takeovers takeovers;
  private Optional<FleetMember> fleet = Optional.empty();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile PolicyChooser chooser = ReactorConfig::policy;
  private int slice;

  private Agent(AgentFile file, Clock wall, LongSupplier monotonic) {
    this.file = file;
    this.journal = Journal.open(file.store(), file.hash(), wall);
    this.history = new JournalReader(file.store());
    this.maintenance =
        new Maintenance(file.store(), journal, file.journal(), new DaemonThreads("store"));
    int threads = Math.max(2, Math.min(8, Runtime.getRuntime().availableProcessors()));
    this.pool = Executors.newFixedThreadPool(threads, new DaemonThreads("control"));
    this.ticker = Executors.newSingleThreadScheduledExecutor(new DaemonThreads("tick"));
    int capacity = Math.max(100, Math.min(10_000, FRAMES / file.reactors().size()));
    PolicyChooser policies = reactor -> chooser.choose(reactor);
    this.reactors =
        new RunningReactors(
            file,
            writer ->
                new Reactor.Services(writer, pool, capacity, monotonic, wall, policies, observers));
    this.takeovers = new Takeovers(file.sharedReactors(), reactors, history, observers);
  }

  /** Takes the store and resumes unfinished batches from its journal. It connects to nothing. */
  public static Agent open(AgentFile file) {
    return open(file, Clock.systemUTC());
  }

  static Agent open(AgentFile file, Clock wall) {
    return open(file, wall, System::nanoTime);
  }

  static Agent open(AgentFile file, Clock wall, LongSupplier monotonic) {
    var agent = new Agent(file, wall, monotonic);
    try {
      agent.addReactors(wall);
      return agent;
    } catch (RuntimeException e) {
      agent.close();
      throw e;
    }
  }

  private void addReactors(Clock wall) {
    for (ReactorConfig config : file.reactors()) {
      if (!file.shares(config.name())) {
        reactors.add(
            reactors.create(
                config, Recovery.of(config, history, journal), journal, journal.epoch()));
        journal.loss().ifPresent(text -> reportLoss(config.name(), "journal", text));
      }
    }
    if (file.fleet().isPresent()) {
      fleet =
          Optional.of(
              new FleetMember(
                  file,
                  journal,
                  takeovers,
                  problems -> reactors.replace(AlarmKind.FLEET, problems),
                  wall));
    }
  }

  /** Starts the links and the control cycle. Called once. */
  public void connect() {
    for (Link link : file.links().values()) {
      link.start((name, frame) -> reactor(name).ifPresent(reactor -> reactor.receive(frame)));
    }
    maintenance.start(
        disk -> reactors().forEach(it -> it.agentAlarms().reportDisk(disk.warning())));
    var unused = ticker.scheduleWithFixedDelay(this::tick, 0, 1000 / SLICES, MILLISECONDS);
    fleet.ifPresent(FleetMember::start);
  }

  private void tick() {
    for (int i = slice; i < file.reactors().size(); i += SLICES) {
      reactor(file.reactors().get(i).name()).ifPresent(Reactor::tick);
    }
    slice = (slice + 1) % SLICES;
  }

  public AgentFile file() {
    return file;
  }

  /** Those that run here, in the agent file's order. A fleet's reactors come and go. */
  public List<Reactor> reactors() {
    return reactors.all();
  }

  public Optional<Reactor> reactor(String name) {
    return reactors.find(name);
  }

  /** This agent's part in a fleet, if its file names one. */
  public Optional<FleetMember> fleet() {
    return fleet;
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

  /** Names what keeps the policy versions of a fleet's reactors. Call it before connecting. */
  public void sharePoliciesWith(SharedPolicies policies) {
    takeovers.sharePoliciesWith(policies);
  }

  /**
   * Records entries of a fleet's reactor on every member. It fails unless the reactor runs here.
   */
  public CompletableFuture<Void> share(String reactor, List<Entry> entries) {
    return takeovers.record(reactor, entries);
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
    reactors.raise(condition);
  }

  public void clear(AlarmCondition condition) {
    reactors.clear(condition);
  }

  /** Keeps a batch out of training, or lets it back in, once that is on disk or else not at all. */
  public CompletableFuture<Void> exclude(
      BatchRecord batch, boolean excluded, String who, String why) {
    return commitOrDiscard(
        file.shares(batch.reactor())
            ? Recorder.sharedExclusion(batch, excluded, who, why)
            : Recorder.exclusion(batch, excluded, who, why));
  }

  /** Records something done outside the controller. If that fails, it is written later. */
  public CompletableFuture<Void> note(String reactor, String who, String why, Map<String, ?> what) {
    if (file.shares(reactor)) {
      return noteOrDiscard(reactor, who, why, what);
    }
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
    if (file.shares(entry.reactor())) {
      return share(entry.reactor(), List.of(entry));
    }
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
   * heartbeat stops, and the plant falls back by itself. A fleet's reactors are handed over first.
   */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    fleet.ifPresent(FleetMember::close);
    takeovers.close();
    ticker.shutdownNow();
    maintenance.close();
    pool.shutdown();
    try {
      if (pool.awaitTermination(5, SECONDS)) {
        reactors().forEach(Reactor::flush);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      journal.close();
      file.links().values().forEach(Link::close);
    }
  }
}
