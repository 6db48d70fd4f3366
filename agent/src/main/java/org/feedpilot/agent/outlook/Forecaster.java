package org.feedpilot.agent.outlook;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.journal.BatchRecord;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.connectors.Signal.BatchState;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one outlook for each reactor, and renews it when someone asks after a new decision. Any
 * thread may ask, and none waits: it gets the last outlook of the batch under way.
 *
 * <p>One thread does the work and rests in between, so forecasts never take more than half a core,
 * however many reactors and readers there are.
 */
public final class Forecaster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Forecaster.class);

  /** The outlook is absent if the model could give none for that decision. */
  private record Made(long sequence, Optional<BatchForecast> outlook) {}

  private final JournalReader history;
  private final Map<Reactor, Made> made = new ConcurrentHashMap<>();
  private final Deque<Reactor> queue = new ArrayDeque<>();
  private final Set<Reactor> queued = new HashSet<>();
  private final Thread worker = new Thread(this::work, "forecast");

  private Forecaster(JournalReader history) {
    this.history = history;
  }

  public static Forecaster start(JournalReader history) {
    var forecaster = new Forecaster(history);
    forecaster.worker.setDaemon(true);
    forecaster.worker.start();
    return forecaster;
  }

  /** For a list of reactors: a renewal takes its turn. */
  public Optional<BatchForecast> latest(Reactor reactor, ControllerStatus status) {
    return ask(reactor, status, false);
  }

  /** For the reactor that someone is watching: its renewal goes first. */
  public Optional<BatchForecast> watched(Reactor reactor, ControllerStatus status) {
    return ask(reactor, status, true);
  }

  private Optional<BatchForecast> ask(Reactor reactor, ControllerStatus status, boolean first) {
    Optional<Decision> decision = forecastable(status).flatMap(ControllerStatus.Batch::decision);
    if (decision.isEmpty()) {
      return Optional.empty();
    }
    Made last = made.get(reactor);
    if (last == null || last.sequence() != decision.get().sequence()) {
      enqueue(reactor, first);
    }
    return Optional.ofNullable(last)
        .flatMap(Made::outlook)
        .filter(outlook -> outlook.batch().equals(decision.get().batch()))
        .filter(outlook -> outlook.hours()[0] <= decision.get().hours());
  }

  private static Optional<ControllerStatus.Batch> forecastable(ControllerStatus status) {
    return status
        .batch()
        .filter(batch -> batch.state() == BatchState.RUNNING || batch.state() == BatchState.HELD)
        .filter(batch -> batch.policy().isPresent())
        .filter(batch -> batch.decision().flatMap(Decision::estimate).isPresent());
  }

  private synchronized void enqueue(Reactor reactor, boolean first) {
    boolean added = queued.add(reactor);
    if (first) {
      queue.remove(reactor);
      queue.addFirst(reactor);
    } else if (added) {
      queue.addLast(reactor);
    }
    notifyAll();
  }

  private synchronized Reactor next() throws InterruptedException {
    while (queue.isEmpty()) {
      wait();
    }
    Reactor reactor = queue.removeFirst();
    queued.remove(reactor);
    return reactor;
  }

  private void work() {
    try {
      while (true) {
        Reactor reactor = next();
        long began = System.nanoTime();
        forecastable(reactor.snapshot().status()).ifPresent(batch -> renew(reactor, batch));
        NANOSECONDS.sleep(System.nanoTime() - began);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void renew(Reactor reactor, ControllerStatus.Batch batch) {
    Decision decision = batch.decision().orElseThrow();
    Made last = made.get(reactor);
    if (last != null && last.sequence() == decision.sequence()) {
      return;
    }
    try {
      // A batch that has only just begun is not in the journal yet. The next question tries again.
      Optional<BatchRecord> record =
          history.latest(reactor.name()).filter(it -> it.batch().equals(batch.id()));
      if (record.isPresent()) {
        BatchForecast outlook =
            BatchForecast.of(
                batch.policy().orElseThrow().policy(),
                decision,
                decision.estimate().orElseThrow(),
                history.outline(record.get()));
        made.put(reactor, new Made(decision.sequence(), Optional.of(outlook)));
      }
    } catch (RuntimeException e) {
      if (!Thread.currentThread().isInterrupted() && (last == null || last.outlook().isPresent())) {
        LOG.warn("{}: there is no forecast: {}", reactor.name(), e.toString());
      }
      made.put(reactor, new Made(decision.sequence(), Optional.empty()));
    }
  }

  /** Waits briefly for a forecast under way, which may have the journal open. */
  @Override
  public void close() {
    worker.interrupt();
    try {
      worker.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
