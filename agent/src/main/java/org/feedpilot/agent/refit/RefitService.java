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
import org.feedpilot.agent.refit.RefitResult.Outcome;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.engine.model.Progress;
import org.jspecify.annotations.Nullable;

/**
 * Refits beside a running agent, one at a time, and hands it each promoted policy. Any thread may
 * call it. It has two threads however many reactors there are: one waits for the trainer, and one
 * watches the clock and the store. Each reactor has at most one refit waiting.
 */
public final class RefitService implements AutoCloseable {
  private static final String AGENT = "the agent";

  /**
   * What a reactor's refits are doing.
   *
   * @param phase that of the one running
   * @param counts how those since the start have ended
   */
  public record Activity(
      boolean waiting,
      Optional<String> phase,
      Optional<RefitResult> last,
      Map<Outcome, Long> counts) {}

  private record Request(
      String who, String why, boolean forced, CompletableFuture<RefitResult> done) {}

  /** One reactor's refits. Guarded by the outer object. */
  private static final class Line {
    @Nullable Request waiting;
    @Nullable String phase;
    @Nullable RefitResult last;
    @Nullable Instant owed;
    Instant scheduled = Instant.MAX;
    final Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);
  }

  private final Agent agent;
  private final Isolation isolation;
  private final ActivePolicies roster;
  private final PolicyVersions policies;
  private final Map<String, Line> lines = new LinkedHashMap<>();
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(new DaemonThreads("refit"));
  private final ScheduledExecutorService watch =
      Executors.newSingleThreadScheduledExecutor(new DaemonThreads("refit-watch"));
  private final Map<String, String> troubles = new HashMap<>();
  private volatile Consumer<String> listener = line -> {};

  private RefitService(Agent agent, Isolation isolation) {
    this.agent = agent;
    this.isolation = isolation;
    AgentFile file = agent.file();
    roster = new ActivePolicies(agent);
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
    agent.choosePoliciesWith(refits.roster);
    agent.observe(
        new Observer() {
          @Override
          public void recorded(Reactor reactor, Effect effect) {
            if (effect instanceof Effect.Finished end && end.outcome() == Effect.Outcome.COMPLETE) {
              refits.finished(reactor.config().name());
            }
          }
        });
    refits.watch.execute(() -> refits.attempt("", refits::recallOwed));
    var unused = refits.watch.scheduleWithFixedDelay(refits::look, 0, 250, MILLISECONDS);
    return refits;
  }

  private void open(String reactor) {
    PolicyVersionStore shelf = policies.shelf(reactor);
    var line = new Line();
    lines.put(reactor, line);
    Instant since = Instant.now();
    if (shelf.exists()) {
      shelf.followAgentFile();
      roster.catchUp(shelf);
      since = shelf.ledger().newest().created();
    } else {
      roster.reportIfLost(shelf);
    }
    line.scheduled = policies.terms(reactor).every().map(since::plus).orElse(Instant.MAX);
  }

  public PolicyVersions policies() {
    return policies;
  }

  /** Hears a line about each refit that ends, on the refits' own threads. */
  public void tell(Consumer<String> listener) {
    this.listener = listener;
  }

  /** Queues a refit and returns at once. If one is waiting already, it serves both requests. */
  public CompletableFuture<RefitResult> request(String reactor, String who, String why) {
    PolicyVersions.requireSigned(who, why);
    return queue(reactor, who, why, true).copy();
  }

  public synchronized Activity activity(String reactor) {
    Line line = line(reactor);
    return new Activity(
        line.waiting != null || line.owed != null,
        Optional.ofNullable(line.phase),
        Optional.ofNullable(line.last),
        Map.copyOf(line.counts));
  }

  /** The policy that the reactor's next batch gets, or none for the recipe. It reads no file. */
  public Optional<NamedPolicy> next(String reactor) {
    return roster.choose(policies.shelf(reactor).reactor());
  }

  /** A refit that was waiting or running when the agent stopped is still owed. */
  private void recallOwed() {
    for (String reactor : agent.history().reactors()) {
      if (lines.containsKey(reactor) && policies.terms(reactor).afterBatch()) {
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
    RefitSettings terms = policies.terms(reactor);
    Line line = line(reactor);
    if (terms.afterBatch() && line.owed == null) {
      line.owed = Instant.now().plus(terms.delay());
    }
  }

  private synchronized CompletableFuture<RefitResult> queue(
      String reactor, String who, String why, boolean forced) {
    Line line = line(reactor);
    Request before = line.waiting;
    if (before == null) {
      worker.execute(() -> serve(reactor));
    } else if (!forced) {
      return before.done();
    }
    CompletableFuture<RefitResult> done =
        before == null ? new CompletableFuture<>() : before.done();
    line.waiting = new Request(who, why, forced, done);
    return done;
  }

  private void serve(String reactor) {
    Request request = begin(reactor);
    RefitResult refit;
    try {
      Progress progress = (phase, done, total) -> show(reactor, phase);
      refit =
          new RefitRunner(policies, reactor, isolation, progress)
              .refit(request.who(), request.why(), request.forced());
    } catch (RuntimeException e) {
      refit =
          RefitResult.fruitless(Outcome.FAILED, requireNonNullElse(e.getMessage(), e.toString()));
    }
    if (worker.isShutdown()) {
      request.done().cancel(false);
      return;
    }
    if (refit.version().isEmpty() && (request.forced() || refit.outcome() != Outcome.SKIPPED)) {
      var what = Map.of("act", "refit_" + refit.outcome().label(), "text", refit.text());
      var unused = agent.note(reactor, request.who(), request.why(), what);
    }
    end(reactor, refit);
    listener.accept(reactor + " refit: " + refit.text());
    request.done().complete(refit);
  }

  private synchronized Request begin(String reactor) {
    Line line = line(reactor);
    Request request = requireNonNull(line.waiting);
    line.waiting = null;
    line.phase = "starting";
    return request;
  }

  private synchronized void show(String reactor, String phase) {
    Line line = line(reactor);
    line.phase = line.phase == null ? null : phase;
  }

  private synchronized void end(String reactor, RefitResult refit) {
    Line line = line(reactor);
    line.phase = null;
    line.last = refit;
    line.counts.merge(refit.outcome(), 1L, Long::sum);
  }

  /** Queues what has fallen due, and takes up what commands beside the agent have changed. */
  private void look() {
    Instant now = Instant.now();
    lines.keySet().forEach(reactor -> queueIfDue(reactor, now));
    attempt(
        "",
        () ->
            StoreFolders.names(policies.root().resolve(PolicyVersionStore.NEWS)).stream()
                .filter(lines::containsKey)
                .forEach(reactor -> attempt(reactor, () -> catchUp(reactor))));
  }

  private synchronized void queueIfDue(String reactor, Instant now) {
    Line line = line(reactor);
    if (line.owed != null && !line.owed.isAfter(now)) {
      line.owed = null;
      var unused = queue(reactor, AGENT, "A batch has finished.", false);
    } else if (!line.scheduled.isAfter(now)) {
      line.scheduled = now.plus(policies.terms(reactor).every().orElseThrow());
      var unused = queue(reactor, AGENT, "It is scheduled.", false);
    }
  }

  /** What fails is tried again at the next look, and told of once. */
  private void attempt(String subject, Runnable work) {
    try {
      work.run();
      troubles.remove(subject);
    } catch (RuntimeException e) {
      String text = requireNonNullElse(e.getMessage(), e.toString());
      if (!text.equals(troubles.put(subject, text)) && !watch.isShutdown()) {
        listener.accept((subject + " policies: " + text).strip());
      }
    }
  }

  private void changed(String reactor) {
    roster.takeUpChange(policies.shelf(reactor));
  }

  private void catchUp(String reactor) {
    roster.catchUp(policies.shelf(reactor));
  }

  private Line line(String reactor) {
    return requireNonNull(lines.get(policies.shelf(reactor).reactor().name()));
  }

  /** Ends a running refit's process, and forgets those that wait. Close it before the agent. */
  @Override
  public void close() {
    watch.shutdownNow();
    worker.shutdownNow();
    try {
      watch.awaitTermination(15, SECONDS);
      worker.awaitTermination(15, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (this) {
      lines.values().stream()
          .flatMap(line -> Stream.ofNullable(line.waiting))
          .forEach(request -> request.done().cancel(false));
    }
  }
}
