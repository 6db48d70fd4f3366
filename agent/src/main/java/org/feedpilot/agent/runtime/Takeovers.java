package org.feedpilot.agent.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.fleet.ReactorHost;
import org.feedpilot.agent.fleet.Tenure;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.connectors.Lease;
import org.feedpilot.engine.document.InputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts and stops a fleet's reactors on this member. A start replays a batch, so it runs in a pool
 * of its own. One reactor's starts and stops run in the order of the calls.
 */
final class Takeovers implements ReactorHost, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Takeovers.class);

  private final RunningReactors running;
  private final JournalReader history;
  private final List<Observer> observers;
  private final Map<String, ReactorConfig> shared = new HashMap<>();
  private final Map<String, StandbyReplay> replays = new HashMap<>();
  private final Map<String, Tenure> tenures = new ConcurrentHashMap<>();
  private final Map<String, String> failures = new ConcurrentHashMap<>();
  private final Map<String, CompletableFuture<Void>> lastSteps = new ConcurrentHashMap<>();
  private final ExecutorService pool =
      Executors.newFixedThreadPool(
          Runtime.getRuntime().availableProcessors(), new DaemonThreads("takeover"));
  private final ExecutorService standby =
      Executors.newSingleThreadExecutor(new DaemonThreads("standby"));
  private volatile SharedPolicies policies = SharedPolicies.NONE;

  Takeovers(
      List<ReactorConfig> reactors,
      RunningReactors running,
      JournalReader history,
      List<Observer> observers) {
    this.running = running;
    this.history = history;
    this.observers = observers;
    for (ReactorConfig config : reactors) {
      shared.put(config.name(), config);
      replays.put(config.name(), new StandbyReplay(config.name(), history));
      carry(config, Lease.NONE);
    }
  }

  void sharePoliciesWith(SharedPolicies keeper) {
    policies = keeper;
  }

  private void carry(ReactorConfig config, Lease lease) {
    running.links(config).forEach(link -> link.carry(config.name(), lease));
  }

  private ReactorConfig config(String reactor) {
    return requireNonNull(shared.get(reactor));
  }

  @Override
  public CompletableFuture<Void> prepare(boolean paced) {
    return CompletableFuture.runAsync(() -> catchUp(paced), standby);
  }

  private void catchUp(boolean paced) {
    for (Iterator<StandbyReplay> next = replays.values().iterator();
        next.hasNext() && !standby.isShutdown(); ) {
      long began = System.nanoTime();
      next.next().catchUp();
      LockSupport.parkNanos(paced ? System.nanoTime() - began : 0);
    }
  }

  @Override
  public void start(String reactor, Tenure tenure, boolean incomplete) {
    var unused =
        after(
            reactor,
            previous ->
                previous.thenRunAsync(() -> takeOver(config(reactor), tenure, incomplete), pool));
  }

  private void takeOver(ReactorConfig config, Tenure tenure, boolean incomplete) {
    String name = config.name();
    if (running.find(name).isPresent()) {
      return; // A retry, asked for while the attempt before it was succeeding.
    }
    try {
      if (tenure.isHeld()) {
        tenures.put(name, tenure);
        Reactor reactor = recover(config, tenure, incomplete);
        observers.forEach(observer -> observer.moved(reactor, true));
        running.add(reactor);
        failures.remove(name);
      }
    } catch (RuntimeException e) {
      LOG.debug("{} cannot be taken over", name, e);
      failures.put(name, requireNonNullElse(e.getMessage(), e.toString()));
    }
    // Last, so that the reactor gets all that its links say. They also learn of its predecessors.
    carry(config, tenure);
  }

  private Reactor recover(ReactorConfig config, Tenure tenure, boolean incomplete) {
    Recovery start =
        Recovery.ofTakeover(
            config, history, requireNonNull(replays.get(config.name())), tenure, incomplete);
    String from = tenure.predecessor().isEmpty() ? "" : " from " + tenure.predecessor();
    String text = "Member " + tenure.member() + " took the reactor over" + from + ".";
    var what = new TreeMap<>(Map.of("act", "takeover", "text", text));
    tenure.add(List.of(Recorder.note(config.name(), "the agent", "The fleet assigned it.", what)));
    Reactor reactor = running.create(config, start, tenure, tenure.epoch());
    if (start.joinsAfresh()) {
      reactor
          .agentAlarms()
          .reportLoss(
              "takeover",
              "This member cannot replay the batch, as when its process file or release differs. It goes on from the last recorded totals. Check them before you choose a mode.");
    }
    try {
      policies.takeOver(config.name());
    } catch (InputException | UncheckedIOException e) {
      reactor
          .agentAlarms()
          .reportLoss("policies", "The next batch gets the agent file's policy. " + e.getMessage());
    }
    return reactor;
  }

  @Override
  public Map<String, String> failures() {
    return Map.copyOf(failures);
  }

  @Override
  public CompletableFuture<Void> stop(String reactor) {
    return after(reactor, previous -> previous.thenComposeAsync(unused -> leave(reactor), pool));
  }

  private CompletableFuture<Void> leave(String name) {
    failures.remove(name);
    Optional<Reactor> reactor = running.remove(name);
    if (tenures.remove(name) != null) {
      policies.leave(name);
    }
    reactor.ifPresent(it -> observers.forEach(observer -> observer.moved(it, false)));
    return reactor.map(Reactor::stop).orElseGet(() -> CompletableFuture.completedFuture(null));
  }

  private CompletableFuture<Void> after(
      String reactor, UnaryOperator<CompletableFuture<Void>> step) {
    CompletableFuture<Void> next =
        step.apply(lastSteps.getOrDefault(reactor, CompletableFuture.completedFuture(null)))
            .exceptionally(
                failure -> {
                  if (!pool.isShutdown()) {
                    LOG.error("{}: its move has failed", reactor, failure);
                  }
                  return null;
                });
    lastSteps.put(reactor, next);
    return next;
  }

  @Override
  public boolean mayStillWrite(String reactor) {
    return running.links(config(reactor)).stream().anyMatch(link -> link.mayStillWrite(reactor));
  }

  @Override
  public void mirror(Entry policyFile) {
    policies.mirror(policyFile);
  }

  /** Records entries of a shared reactor on every member, if it runs here. */
  CompletableFuture<Void> record(String reactor, List<Entry> entries) {
    Tenure tenure = tenures.get(reactor);
    return tenure == null
        ? CompletableFuture.failedFuture(
            new IllegalStateException(
                reactor + " does not run on this member. Nothing was changed."))
        : tenure.record(entries);
  }

  @Override
  public void close() {
    standby.shutdown();
    pool.shutdown();
    try {
      standby.awaitTermination(1, TimeUnit.SECONDS);
      pool.awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
