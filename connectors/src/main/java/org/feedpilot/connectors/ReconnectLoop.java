package org.feedpilot.connectors;

import io.github.resilience4j.core.IntervalFunction;
import java.time.Duration;
import org.slf4j.LoggerFactory;

/** A link's thread. It runs one session after another until it is stopped. */
public final class ReconnectLoop {
  /** How long queued commands get to leave when a connected link is closed. */
  private static final Duration FLUSH_TIMEOUT = Duration.ofSeconds(3);

  /** One attempt to connect, and the session that follows, to its end. */
  public interface Attempt {
    void run() throws InterruptedException;
  }

  private final Thread thread;
  private final IntervalFunction delays;
  private volatile boolean connected;
  private volatile boolean stopped;

  /** Fixed at the stop, since a session counts as disconnected before it has finished closing. */
  private volatile boolean connectedAtStop;

  private int failures;

  public ReconnectLoop(String threadName, Duration maxDelay, Attempt attempt) {
    delays = IntervalFunction.ofExponentialRandomBackoff(250, 2, 0.25, maxDelay.toMillis());
    thread = new Thread(() -> run(attempt), threadName);
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  private void run(Attempt attempt) {
    try {
      while (!stopped) {
        try {
          attempt.run();
        } catch (RuntimeException e) {
          // Such as from the listener, while a failure is reported. The link must go on trying.
          LoggerFactory.getLogger(ReconnectLoop.class).debug("{} failed", thread.getName(), e);
          backOff();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Sleeps after a failed attempt: exponentially longer from 250 ms, with jitter. */
  public void backOff() throws InterruptedException {
    if (!stopped) {
      Thread.sleep(delays.apply(Math.min(++failures, 10)));
    }
  }

  public void resetBackOff() {
    failures = 0;
  }

  public void setConnected(boolean connected) {
    this.connected = connected;
  }

  public boolean isConnected() {
    return connected;
  }

  public void stop() {
    connectedAtStop = connected;
    stopped = true;
  }

  public boolean isStopped() {
    return stopped;
  }

  /**
   * After {@link #stop}: lets a connected session flush, then interrupts it and waits this long.
   */
  public void join(Duration afterInterrupt) {
    join(Duration.ZERO, afterInterrupt);
  }

  /** The same, for a session whose flush has to wait for so long besides. */
  public void join(Duration flushWaits, Duration afterInterrupt) {
    try {
      if (connectedAtStop) {
        thread.join(FLUSH_TIMEOUT.plus(flushWaits).toMillis());
      }
      thread.interrupt();
      thread.join(afterInterrupt.toMillis());
    } catch (InterruptedException e) {
      thread.interrupt();
      Thread.currentThread().interrupt();
    }
  }
}
