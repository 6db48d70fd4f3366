package org.feedpilot.agent.notification;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.resilience4j.core.IntervalFunction;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.agent.runtime.DaemonThreads;

/**
 * Delivers to one channel, in order, on a thread of its own. Any thread may add, and none waits.
 *
 * <p>A pause before each message gathers what belongs together. It doubles while messages keep
 * coming, so a flood becomes a few digests. What cannot be delivered joins the next digest.
 */
final class ChannelQueue implements AutoCloseable {
  /** Room for an alarm and its clearing from each of a thousand reactors. */
  static final int CAPACITY = 2000;

  /** A channel counts as failing after so many attempts in a row. */
  static final int ATTEMPTS = 4;

  /** The longest pause, in first pauses. So long a silence ends a flood. */
  private static final int LONGEST_PAUSE = 60;

  /** How long a stopping agent waits for its last message. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private final Channel channel;
  private final long firstPauseNanos;
  private final Consumer<Optional<String>> onOutcome;
  private final Retry retry;
  private final Thread worker = new DaemonThreads("notify").newThread(this::work);

  // Guarded by this.
  private final Deque<Notification> waiting = new ArrayDeque<>();
  private int dropped;
  private int pause = 1;
  private boolean closing;

  /**
   * Makes a queue that does not deliver yet.
   *
   * @param firstPause also the wait before the first retry
   * @param onOutcome told after each digest why it failed, or nothing if it was delivered
   */
  ChannelQueue(Channel channel, Duration firstPause, Consumer<Optional<String>> onOutcome) {
    this.channel = channel;
    this.firstPauseNanos = firstPause.toNanos();
    this.onOutcome = onOutcome;
    this.retry =
        Retry.of(
            channel.name(),
            RetryConfig.custom()
                .maxAttempts(ATTEMPTS)
                .intervalFunction(IntervalFunction.ofExponentialBackoff(firstPause, 2))
                .ignoreExceptions(InterruptedException.class)
                .build());
  }

  void start() {
    worker.start();
  }

  synchronized void add(Notification notification) {
    waiting.addLast(notification);
    dropOldest();
    notifyAll();
  }

  private void dropOldest() {
    for (; waiting.size() > CAPACITY; dropped++) {
      waiting.removeFirst();
    }
  }

  private void work() {
    try {
      for (Optional<Digest> next = next(); next.isPresent(); next = next()) {
        onOutcome.accept(deliver(next.get()));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits for a digest. There is none once the queue is closed and empty. */
  private synchronized Optional<Digest> next() throws InterruptedException {
    long idleSince = System.nanoTime();
    while (waiting.isEmpty() && !closing) {
      wait();
    }
    if (System.nanoTime() - idleSince > LONGEST_PAUSE * firstPauseNanos) {
      pause = 1;
    }
    long until = System.nanoTime() + pause * firstPauseNanos;
    while (!closing && until - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, until - System.nanoTime());
    }
    pause = Math.min(2 * pause, LONGEST_PAUSE);
    var digest = new Digest(List.copyOf(waiting), dropped);
    waiting.clear();
    dropped = 0;
    return Optional.of(digest).filter(it -> !it.notifications().isEmpty());
  }

  private Optional<String> deliver(Digest digest) throws InterruptedException {
    try {
      retry.executeCallable(
          () -> {
            channel.send(digest);
            return true;
          });
      return Optional.empty();
    } catch (InterruptedException e) {
      throw e;
    } catch (Exception e) {
      putBack(digest);
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private synchronized void putBack(Digest digest) {
    if (!closing) {
      new ArrayDeque<>(digest.notifications())
          .descendingIterator()
          .forEachRemaining(waiting::addFirst);
      dropped += digest.dropped();
      dropOldest();
    }
  }

  /** Sends what waits without a pause, and gives up on it after a few seconds. */
  @Override
  public void close() {
    synchronized (this) {
      closing = true;
      notifyAll();
    }
    try {
      worker.join(GRACE.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    worker.interrupt();
  }
}
