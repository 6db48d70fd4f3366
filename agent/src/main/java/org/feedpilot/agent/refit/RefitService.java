package org.feedpilot.agent.refit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.agent.runtime.SharedPolicies;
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

  private final Agent agent;
  private final Isolation isolation;
  private final ActivePolicies activePolicies;
  private final PolicyVersions policies;
  private final Map<String, ReactorRefits> reactors = new LinkedHashMap<>();
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(new DaemonThreads("refit"));
  private final ScheduledExecutorService scheduler =
      Executors.newSingleThreadScheduledExecutor(new DaemonThreads("refit-watch"));
  private final Map<String, String> failures = new HashMap<>();
  private volatile Consumer<String> listener = message -> {};

  private RefitService(Agent agent, Isolation isolation) {
    this.agent = agent;
    this.isolation = isolation;
    activePolicies = new ActivePolicies(agent);
    AgentFile file = agent.file();
    policies =
        new PolicyVersions(
            file.store(),
            file.folder(),
            file.refit(),
            file.reactors(),
            activePolicies::applyChange);
  }

  /** Reads the agent file's {@code refit} sections and the store. Call it before connecting. */
  public static RefitService attach(Agent agent) {
    return attach(agent, Isolation.CHILD_PROCESS);
  }

  public static RefitService attach(Agent agent, Isolation isolation) {
    var refits = new RefitService(agent, isolation);
    refits.start();
    return refits;
  }

  private void start() {
    for (String name : policies.reactors()) {
      reactors.put(name, new ReactorRefits(name));
    }
    Set<String> elsewhere =
        Set.copyOf(StoreFolders.names(policies.root().resolve(PolicyVersionStore.ELSEWHERE)));
    for (ReactorRefits reactor : reactors.values()) {
      boolean shared = agent.file().shares(reactor.name);
      if (shared != elsewhere.contains(reactor.name)) {
        reactor.versions.setRunsHere(!shared);
      }
      if (!shared) {
        reactor.takeUp();
      }
    }
    agent.choosePoliciesWith(this::choose);
    agent.sharePoliciesWith(new FleetPolicies());
    agent.observe(
        new Observer() {
          @Override
          public void recorded(Reactor reactor, Effect effect) {
            if (effect instanceof Effect.Finished end && end.outcome() == Effect.Outcome.COMPLETE) {
              of(reactor.name()).batchFinished();
            }
          }
        });
    scheduler.execute(() -> attempt("", this::resumePending));
    var unused = scheduler.scheduleWithFixedDelay(this::poll, 0, 250, MILLISECONDS);
  }

  private Optional<NamedPolicy> choose(ReactorConfig reactor) {
    if (agent.file().shares(reactor.name()) && !scheduler.isShutdown()) {
      scheduler.execute(
          () ->
              attempt(
                  reactor.name(), () -> activePolicies.shareAgain(of(reactor.name()).versions)));
    }
    return activePolicies.choose(reactor);
  }

  public PolicyVersions policies() {
    return policies;
  }

  /** Sets the listener for a message about each refit that ends. It runs on the refits' threads. */
  public void onMessage(Consumer<String> listener) {
    this.listener = listener;
  }

  /** Queues a refit and returns at once. If one is waiting already, it serves both requests. */
  public CompletableFuture<RefitResult> request(String reactor, String who, String why) {
    PolicyVersions.requireWhoAndWhy(who, why);
    return of(reactor).queue(who, why, true).copy();
  }

  public Activity activity(String reactor) {
    return of(reactor).activity();
  }

  /** The policy that the reactor's next batch gets, or none for the recipe. It reads no file. */
  public Optional<NamedPolicy> next(String reactor) {
    return activePolicies.choose(policies.versionStore(reactor).reactor());
  }

  /** Schedules again the refits that were waiting or running when the agent stopped. */
  private void resumePending() {
    agent.history().reactors().stream().filter(this::runsHere).forEach(this::resumePending);
  }

  private void resumePending(String reactor) {
    if (of(reactor).versions.settings().afterBatch()) {
      Stream<BatchRecord> batches = agent.history().newestFirst(reactor);
      Optional<BatchRecord> latest = batches.filter(BatchRecord::isComplete).findFirst();
      if (latest.isPresent()
          && !policies.ledger(reactor).newest().batches().contains(latest.get().batch())) {
        of(reactor).batchFinished();
      }
    }
  }

  private boolean runsHere(String reactor) {
    return agent.reactor(reactor).isPresent();
  }

  /** Queues what has fallen due, and adopts what commands beside the agent have changed. */
  private void poll() {
    Instant now = Instant.now();
    reactors.values().forEach(reactor -> reactor.queueIfDue(now));
    attempt("", this::adoptExternalChanges);
  }

  private void adoptExternalChanges() {
    for (String reactor :
        StoreFolders.names(policies.root().resolve(PolicyVersionStore.UNJOURNALLED))) {
      if (runsHere(reactor)) {
        attempt(reactor, () -> activePolicies.synchronise(policies.versionStore(reactor)));
      }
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

  private ReactorRefits of(String reactor) {
    return requireNonNull(reactors.get(policies.versionStore(reactor).reactor().name()));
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
    reactors.values().forEach(ReactorRefits::cancelWaiting);
  }

  /** The member that runs a reactor makes its refits, and changes its versions. */
  private final class FleetPolicies implements SharedPolicies {
    @Override
    public void takeOver(String reactor) {
      of(reactor).versions.setRunsHere(true);
      activePolicies.forget(reactor);
      of(reactor).takeUp();
      if (!scheduler.isShutdown()) {
        scheduler.execute(() -> attempt(reactor, () -> resumePending(reactor)));
      }
    }

    @Override
    public void leave(String reactor) {
      of(reactor).unschedule();
      of(reactor).versions.setRunsHere(false);
    }

    @Override
    public void mirror(Entry policyFile) {
      new PolicyMirror(of(policyFile.reactor()).versions).store(policyFile);
    }
  }

  /** One reactor's schedule, and its waiting and running refits. */
  private final class ReactorRefits {
    private final String name;
    private final PolicyVersionStore versions;

    // Guarded by this.
    private final Map<RefitOutcome, Long> counts = new EnumMap<>(RefitOutcome.class);
    private @Nullable RefitRequest waiting;
    private @Nullable String phase;
    private @Nullable RefitResult last;
    private @Nullable Instant dueAt;
    private Instant scheduled = Instant.MAX;

    ReactorRefits(String name) {
      this.name = name;
      this.versions = policies.versionStore(name);
    }

    /** Adopts the store's active version, and starts the schedule. */
    void takeUp() {
      Instant since = Instant.now();
      if (versions.exists()) {
        versions.followAgentFile();
        activePolicies.synchronise(versions);
        since = versions.ledger().newest().created();
      } else {
        activePolicies.reportIfLost(versions);
      }
      synchronized (this) {
        scheduled = versions.settings().every().map(since::plus).orElse(Instant.MAX);
      }
    }

    synchronized void unschedule() {
      scheduled = Instant.MAX;
      dueAt = null;
    }

    synchronized Activity activity() {
      return new Activity(
          waiting != null || dueAt != null,
          Optional.ofNullable(phase),
          Optional.ofNullable(last),
          Map.copyOf(counts));
    }

    synchronized void batchFinished() {
      if (versions.settings().afterBatch() && dueAt == null) {
        dueAt = Instant.now().plus(versions.settings().delay());
      }
    }

    synchronized void queueIfDue(Instant now) {
      if (dueAt != null && !dueAt.isAfter(now)) {
        dueAt = null;
        var unused = queue(AGENT, "A batch has finished.", false);
      } else if (!scheduled.isAfter(now)) {
        scheduled = now.plus(versions.settings().every().orElseThrow());
        var unused = queue(AGENT, "It is scheduled.", false);
      }
    }

    synchronized CompletableFuture<RefitResult> queue(String who, String why, boolean forced) {
      if (waiting == null) {
        worker.execute(this::run);
        waiting = new RefitRequest(who, why, forced, new CompletableFuture<>());
      } else if (forced) {
        waiting = new RefitRequest(who, why, forced, waiting.done());
      }
      return waiting.done();
    }

    private void run() {
      RefitRequest request = begin();
      var runner = new RefitRunner(policies, versions, isolation, (now, done, total) -> enter(now));
      RefitResult refit;
      try {
        refit = runner.refit(request.who(), request.why(), request.forced());
      } catch (RuntimeException e) {
        String text = requireNonNullElse(e.getMessage(), e.toString());
        refit = new RefitResult(RefitOutcome.FAILED, text);
      }
      if (worker.isShutdown()) {
        request.done().cancel(false);
        return;
      }
      if (refit.version().isEmpty()
          && (request.forced() || refit.outcome() != RefitOutcome.SKIPPED)) {
        var what = Map.of("act", "refit_" + refit.outcome().label(), "text", refit.text());
        var unused = agent.note(name, request.who(), request.why(), what);
      }
      end(refit);
      listener.accept(name + " refit: " + refit.text());
      request.done().complete(refit);
    }

    private synchronized RefitRequest begin() {
      RefitRequest request = requireNonNull(waiting);
      waiting = null;
      phase = "starting";
      return request;
    }

    private synchronized void enter(String next) {
      phase = phase == null ? null : next;
    }

    private synchronized void end(RefitResult refit) {
      phase = null;
      last = refit;
      counts.merge(refit.outcome(), 1L, Long::sum);
    }

    synchronized void cancelWaiting() {
      if (waiting != null) {
        waiting.done().cancel(false);
      }
    }
  }
}
