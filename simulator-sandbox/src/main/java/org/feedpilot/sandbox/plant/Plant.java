package org.feedpilot.sandbox.plant;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.IntStream;

/** Reactors on one real clock. Until {@link #start} they are idle, and send only heartbeats. */
public final class Plant implements AutoCloseable {
  private static final long TICK_MILLIS = 10;

  private final List<SimulatedReactor> reactors;
  private final CompletableFuture<Void> finished = new CompletableFuture<>();
  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            var thread = new Thread(work, "sandbox-plant");
            thread.setDaemon(true);
            return thread;
          });

  public Plant(PlantSettings settings) {
    reactors =
        IntStream.range(0, settings.reactors())
            .mapToObj(index -> new SimulatedReactor(settings, index, System::nanoTime))
            .toList();
    var unused = clock.scheduleWithFixedDelay(this::tick, 0, TICK_MILLIS, MILLISECONDS);
  }

  public List<SimulatedReactor> reactors() {
    return reactors;
  }

  /** Inoculates each reactor's first batch. */
  public void start() {
    reactors.forEach(SimulatedReactor::start);
  }

  /** Waits until every batch has been run or the plant is closed. Throws what stopped it sooner. */
  public void await() {
    try {
      finished.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Throws what stopped the simulation, if anything has. */
  public void check() {
    if (finished.isDone()) {
      await();
    }
  }

  private void tick() {
    try {
      reactors.forEach(SimulatedReactor::tick);
      if (reactors.stream().allMatch(SimulatedReactor::finished)) {
        finished.complete(null);
      }
    } catch (RuntimeException e) {
      finished.completeExceptionally(e);
      throw e;
    }
  }

  @Override
  public void close() {
    clock.shutdownNow();
    finished.complete(null);
  }
}
