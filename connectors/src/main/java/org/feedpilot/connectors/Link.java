package org.feedpilot.connectors;

import java.util.List;

/**
 * One connection to a plant, shared by many reactors. A reactor may use several links.
 *
 * <p>Making a link touches nothing. Once started, it connects and reconnects by itself until it is
 * closed, and reports failures as signals, never as exceptions.
 */
public interface Link extends AutoCloseable {
  /** Starts connecting and returns at once. Called at most once. */
  void start(Listener listener);

  /**
   * Queues a command, from any thread, without blocking. The queue is bounded: a reactor's newer
   * setpoint or heartbeat replaces its unsent one. A command that this link does not carry is
   * ignored, so a reactor can send every command to all of its links.
   */
  void send(String reactor, Command command);

  /**
   * Sets the lease under which the link carries a reactor: at first {@link Lease#PERMANENT}. Under
   * each new one the reactor starts afresh, as on a new link. While it is not held, the link
   * neither writes nor delivers anything for the reactor.
   */
  default void carry(String reactor, Lease lease) {}

  /**
   * Whether a write under a lease that has ended could still take effect after a successor's. A
   * transport whose plant checks epochs has no such writes.
   */
  default boolean mayStillWrite(String reactor) {
    return false;
  }

  /** Counts the messages lost so far, in either direction: replaced, expired or unreadable. */
  long dropped();

  /** Connects, tests the configuration against the plant, and disconnects. Writes nothing. */
  List<CheckResult> check();

  /** Briefly flushes queued commands, then disconnects. Returns within seconds. */
  @Override
  void close();

  /** Receives a link's frames. It runs on the link's thread, so it must not block. */
  @FunctionalInterface
  interface Listener {
    /**
     * Takes one frame: signals that belong together, to be applied whole before any decision.
     *
     * <p>A frame holds at most one {@link Signal.BatchStatus} or {@link Signal.BatchReport}, as its
     * last signal. Its readings and read-backs belong to that batch and time, unless they carry a
     * sample time; in a frame without a status they belong to the present. What a plant publishes
     * together with a batch time never arrives after it. A reactor's frames from one link arrive in
     * order.
     */
    void accept(String reactor, List<Signal> frame);
  }
}
