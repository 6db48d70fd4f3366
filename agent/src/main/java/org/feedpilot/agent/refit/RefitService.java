package org.feedpilot.agent.refit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.engine.model.Progress;
import org.jspecify.annotations.Nullable;

/**
 * Refits beside a running agent, one at a time, and hands it each promoted policy. Any thread may
 * call it. It has two threads however many reactors there are: one waits for the trainer, and one
 * polls the schedule and the store. Each reactor has at most one refit waiting.
 */
public final class RefitService implements AutoCloseable {
  private static final String AGENT = "the agent";

  /**
   * What a reactor's refits are doing.
   *
   * @param phase the running refit's phase
   * @param counts the refits since the start, by outcome
   */
  public record Activity(
      boolean waiting,
      Optional<String> phase,
      Optional<RefitResult> last,
      Map<RefitOutcome, Long> counts) {}

  private record RefitRequest(
      String who, String why, boolean forced, CompletableFuture<RefitResult> done) {}

  /** One reactor's refits. Guarded by the outer object. */
  private static final class RefitState {
    @Nullable RefitRequest waiting;
    @Nullable String phase;
    @Nullable RefitResult last;
    @Nullable Instant dueAt;
    Instant scheduled = Instant.MAX;
    final Map<RefitOutcome, Long> counts = new EnumMap<>(RefitOutcome.class);
  }

  private final Agent agent;
  private final Isolation isolation;
  private final ActivePolicies activePolicies;
  private final PolicyVersions policies;
  private final Map<String, RefitState> states = new LinkedHashMap<>();
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(new DaemonThreads("refit"));
  private final ScheduledExecutorService scheduler =
      Executors.newSingleThreadScheduledExecutor(new DaemonThreads("refit-watch"));
  private final Map<String, String> failures = new HashMap<>();
  private volatile Consumer<String> listener = message -> {};

  private RefitService(Agent agent, Isolation isolation) {
    this.agent = agent;
    this.isolation = isolation;
    AgentFile file = agent.file();
    activePolicies = new ActivePolicies(agent);
    policies =
        new PolicyVersions(
            file.store(), file.folder(), file.refit(), file.reactors(), this::changed);
  }

  /** Reads the agent file's {@code refit} sections and the store. Call it before connecting. */
  public static RefitService attach(Agent agent) {
    return attach(agent, Isolation.CHILD_PROCESS);
  }

  public static RefitService attach(Agent agent, Isolation isolation) {
    var refits = new RefitService(agent, isolation);
    refits.policies.reactors().forEach(refits::open);
    agent.choosePoliciesWith(refits.activePolicies);
    agent.observe(
        new Observer() {
          @Override
          public void recorded(Reactor reactor, Effect effect) {
            if (effect instanceof Effect.Finished end && end.outcome() == Effect.Outcome.COMPLETE) {
              refits.finished(reactor.config().name());
            }
          }
        });
    refits.scheduler.execute(() -> refits.attempt("", refits::resumePending));
    var unused = refits.scheduler.scheduleWithFixedDelay(refits::poll, 0, 250, MILLISECONDS);
    return refits;
  }

  private void open(String reactor) {
    PolicyVersionStore versions = policies.versionStore(reactor);
    var state = new RefitState();
    states.put(reactor, state);
    Instant since = Instant.now();
    if (versions.exists()) {
      versions.followAgentFile();
      activePolicies.synchronise(versions);
      since = versions.ledger().newest().created();
    } else {
      activePolicies.reportIfLost(versions);
    }
    state.scheduled = policies.settings(reactor).every().map(since::plus).orElse(Instant.MAX);
  }

  public PolicyVersions policies() {
    return policies;
  }

  /**
   * Sets a listener for a message about each refit that ends. It runs on the refits' own threads.
   */
  public void onMessage(Consumer<String> listener) {
    this.listener = listener;
  }

  /** Queues a refit and returns at once. If one is waiting already, it serves both requests. */
  public CompletableFuture<RefitResult> request(String reactor, String who, String why) {
    PolicyVersions.requireWhoAndWhy(who, why);
    return queue(reactor, who, why, true).copy();
  }

  public synchronized Activity activity(String reactor) {
    RefitState state = state(reactor);
    return new Activity(
        state.waiting != null || state.dueAt != null,
        Optional.ofNullable(state.phase),
        Optional.ofNullable(state.last),
        Map.copyOf(state.counts));
  }

  /** The policy that the reactor's next batch gets, or none for the recipe. It reads no file. */
  public Optional<NamedPolicy> next(String reactor) {
    return activePolicies.choose(policies.versionStore(reactor).reactor());
  }

  /** Schedules again the refits that were waiting or running when the agent stopped. */
  private void resumePending() {
    for (String reactor : agent.history().reactors()) {
      if (states.containsKey(reactor) && policies.settings(reactor).afterBatch()) {
        List<String> learnt = policies.ledger(reactor).newest().batches();
        agent
            .history()
            .newestFirst(reactor)
            .filter(batch -> batch.outcome().equals(Optional.of(Effect.Outcome.COMPLETE)))
            .findFirst()
            .filter(batch -> !learnt.contains(batch.batch()))
            .ifPresent(batch -> finished(reactor));
      }
    }
  }

  private synchronized void finished(String reactor) {
    RefitSettings settings = policies.settings(reactor);
    RefitState state = state(reactor);
    if (settings.afterBatch() && state.dueAt == null) {
      state.dueAt = Instant.now().plus(settings.delay());
    }
  }

  private synchronized CompletableFuture<RefitResult> queue(
      String reactor, String who, String why, boolean forced) {
    RefitState state = state(reactor);
    RefitRequest before = state.waiting;
    if (before == null) {
      worker.execute(() -> runRefit(reactor));
    } else if (!forced) {
      return before.done();
    }
    CompletableFuture<RefitResult> done =
        before == null ? new CompletableFuture<>() : before.done();
    state.waiting = new RefitRequest(who, why, forced, done);
    return done;
  }

  private void runRefit(String reactor) {
    RefitRequest request = begin(reactor);
    RefitResult refit;
    try {
      Progress progress = (phase, done, total) -> setPhase(reactor, phase);
      refit =
          new RefitRunner(policies, reactor, isolation, progress)
              .refit(request.who(), request.why(), request.forced());
    } catch (RuntimeException e) {
      refit =
          RefitResult.withoutVersion(
              RefitOutcome.FAILED, requireNonNullElse(e.getMessage(), e.toString()));
    }
    if (worker.isShutdown()) {
      request.done().cancel(false);
      return;
    }
    if (refit.version().isEmpty()
        && (request.forced() || refit.outcome() != RefitOutcome.SKIPPED)) {
      var what = Map.of("act", "refit_" + refit.outcome().label(), "text", refit.text());
      var unused = agent.note(reactor, request.who(), request.why(), what);
    }
    end(reactor, refit);
    listener.accept(reactor + " refit: " + refit.text());
    request.done().complete(refit);
  }

  private synchronized RefitRequest begin(String reactor) {
    RefitState state = state(reactor);
    RefitRequest request = requireNonNull(state.waiting);
    state.waiting = null;
    state.phase = "starting";
    return request;
  }

  private synchronized void setPhase(String reactor, String phase) {
    RefitState state = state(reactor);
    state.phase = state.phase == null ? null : phase;
  }

  private synchronized void end(String reactor, RefitResult refit) {
    RefitState state = state(reactor);
    state.phase = null;
    state.last = refit;
    state.counts.merge(refit.outcome(), 1L, Long::sum);
  }

  /** Queues what has fallen due, and adopts what commands beside the agent have changed. */
  private void poll() {
    Instant now = Instant.now();
    states.keySet().forEach(reactor -> queueIfDue(reactor, now));
    attempt("", this::adoptExternalChanges);
  }

  private void adoptExternalChanges() {
    for (String reactor :
        StoreFolders.names(policies.root().resolve(PolicyVersionStore.UNJOURNALLED))) {
      if (states.containsKey(reactor)) {
        attempt(reactor, () -> activePolicies.synchronise(policies.versionStore(reactor)));
      }
    }
  }

  private synchronized void queueIfDue(String reactor, Instant now) {
    RefitState state = state(reactor);
    if (state.dueAt != null && !state.dueAt.isAfter(now)) {
      state.dueAt = null;
      var unused = queue(reactor, AGENT, "A batch has finished.", false);
    } else if (!state.scheduled.isAfter(now)) {
      state.scheduled = now.plus(policies.settings(reactor).every().orElseThrow());
      var unused = queue(reactor, AGENT, "It is scheduled.", false);
    }
  }

  /** Work that fails is retried at the next poll, and each new cause is reported once. */
  private void attempt(String subject, Runnable work) {
    try {
      work.run();
      failures.remove(subject);
    } catch (RuntimeException e) {
      String text = requireNonNullElse(e.getMessage(), e.toString());
      if (!text.equals(failures.put(subject, text)) && !scheduler.isShutdown()) {
        listener.accept((subject + " policies: " + text).strip());
      }
    }
  }

  private void changed(String reactor) {
    activePolicies.applyChange(policies.versionStore(reactor));
  }

  private RefitState state(String reactor) {
    return requireNonNull(states.get(policies.versionStore(reactor).reactor().name()));
  }

  /** Ends a running refit's process, and forgets those that wait. Close it before the agent. */
  @Override
  public void close() {
    scheduler.shutdownNow();
    worker.shutdownNow();
    try {
      scheduler.awaitTermination(15, SECONDS);
      worker.awaitTermination(15, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (this) {
      states.values().stream()
          .flatMap(state -> Stream.ofNullable(state.waiting))
          .forEach(request -> request.done().cancel(false));
    }
  }
}
