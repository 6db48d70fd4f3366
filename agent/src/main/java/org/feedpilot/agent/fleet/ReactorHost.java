package org.feedpilot.agent.fleet;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.feedpilot.agent.journal.entry.Entry;

/**
 * What runs a fleet member's reactors. The fleet's thread calls it, and only {@link #mirror} may
 * wait.
 */
public interface ReactorHost {
  /**
   * Replays the latest batches as far as the journal has them, so that a start has little to do.
   *
   * @param paced whether to take at most half a core for it
   */
  CompletableFuture<Void> prepare(boolean paced);

  /**
   * Starts a reactor from the journal, which is up to date.
   *
   * @param incomplete whether the journal has missed some of its entries
   */
  void start(String reactor, Tenure tenure, boolean incomplete);

  /** The reactors whose last start has failed and that have not been stopped since, and why. */
  Map<String, String> failures();

  /** Stops a reactor whose lease has ended. The result completes once it adds no more entries. */
  CompletableFuture<Void> stop(String reactor);

  /** Whether a link could still write for a reactor that has stopped. */
  boolean mayStillWrite(String reactor);

  /** Stores a file of policy versions that has come through the topic. */
  void mirror(Entry policyFile);
}
