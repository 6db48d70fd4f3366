package org.feedpilot.agent.forecast;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingDeque;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.policy.Policy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Caches one forecast for each reactor, and refreshes it at the first request after a new decision.
 * It is thread-safe, and no caller waits: it gets the last forecast of the batch under way.
 *
 * <p>One thread does the work and sleeps as long again, so forecasts never take more than half a
 * core, however many reactors and readers there are.
 */
public final class Forecaster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Forecaster.class);

  /** The forecast is absent if the model could give none for that decision. */
  private record CachedForecast(long sequence, double hours, Optional<BatchForecast> forecast) {}

  private final JournalReader history;
  private final Map<String, CachedForecast> cache = new ConcurrentHashMap<>();
  private final BlockingDeque<Reactor> queue = new LinkedBlockingDeque<>();
  private final Set<Reactor> queued = ConcurrentHashMap.newKeySet();
  private final Thread worker = new DaemonThreads("forecast").newThread(this::work);

  private Forecaster(JournalReader history) {
    this.history = history;
  }

  public static Forecaster start(JournalReader history) {
    var forecaster = new Forecaster(history);

    forecaster.worker.start();
    return forecaster;
  }

  /** The refresh of a reactor that someone is watching goes to the front of the queue. */
  public Optional<BatchForecast> latest(Reactor reactor, ControllerStatus status, boolean watched) {
    Optional<Decision> decision = forecastable(status).flatMap(ControllerStatus.Batch::decision);
    if (decision.isEmpty()) {
      return Optional.empty();
    }
    CachedForecast last = cache.get(reactor.name());
    if (last == null || last.sequence() != decision.get().sequence()) {
      enqueue(reactor, watched);
    }
    return Optional.ofNullable(last)
        .filter(cached -> cached.hours() <= decision.get().hours())
        .flatMap(CachedForecast::forecast)
        .filter(forecast -> forecast.batch().equals(decision.get().batch()));
  }

  private static Optional<ControllerStatus.Batch> forecastable(ControllerStatus status) {
    return status
        .batch()
        .filter(batch -> batch.state() == BatchState.RUNNING || batch.state() == BatchState.HELD)
        .filter(batch -> batch.policy().isPresent())
        .filter(batch -> batch.decision().flatMap(Decision::outlook).isPresent());
  }

  private synchronized void enqueue(Reactor reactor, boolean first) {
    boolean added = queued.add(reactor);
    if (first) {
      queue.remove(reactor);
      queue.addFirst(reactor);
    } else if (added) {
      queue.addLast(reactor);
    }
  }

  private void work() {
    try {
      while (true) {
        Reactor reactor = queue.takeFirst();
        queued.remove(reactor);
        long began = System.nanoTime();
        forecastable(reactor.snapshot().status()).ifPresent(batch -> refresh(reactor, batch));
        NANOSECONDS.sleep(System.nanoTime() - began);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void refresh(Reactor reactor, ControllerStatus.Batch batch) {
    Decision decision = batch.decision().orElseThrow();
    CachedForecast last = cache.get(reactor.name());
    if (last != null && last.sequence() == decision.sequence()) {
      return;
    }
    try {
      // A batch that has only just begun is not in the journal yet. The next request tries again.
      Optional<BatchRecord> record =
          history.latest(reactor.name()).filter(it -> it.batch().equals(batch.id()));
      if (record.isPresent()) {
        Policy policy = batch.policy().orElseThrow().policy();
        var forecast =
            BatchForecast.of(policy, batch, history.decisionTrend(record.get()).asEstimated());
        cache.put(
            reactor.name(),
            new CachedForecast(decision.sequence(), decision.hours(), Optional.of(forecast)));
      }
    } catch (RuntimeException e) {
      if (!Thread.currentThread().isInterrupted()
          && (last == null || last.forecast().isPresent())) {
        LOG.warn("{}: there is no forecast: {}", reactor.name(), e.toString());
      }
      cache.put(
          reactor.name(),
          new CachedForecast(decision.sequence(), decision.hours(), Optional.empty()));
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
