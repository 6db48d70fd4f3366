package org.feedpilot.agent.runtime;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A bounded queue whose messages are read in order, by one of a pool's threads at a time. A thread
 * reads only a few, so a flood in one mailbox does not keep the pool from the others.
 */
final class Mailbox<T> {
  private static final int MOST_AT_ONCE = 16;

  private final Deque<T> messages = new ArrayDeque<>();
  private final int capacity;
  private final Executor pool;
  private final Predicate<T> expendable;
  private final Consumer<T> reader;
  private boolean scheduled;
  private long dropped;

  Mailbox(int capacity, Executor pool, Predicate<T> expendable, Consumer<T> reader) {
    this.capacity = capacity;
    this.pool = pool;
    this.expendable = expendable;
    this.reader = reader;
  }

  /** Adds a message. If there is no room the oldest expendable one goes, or else this one. */
  synchronized boolean post(T message) {
    if (messages.size() >= capacity) {
      dropped++;
      if (!makeRoom()) {
        return false;
      }
    }
    messages.add(message);
    return scheduled || schedule();
  }

  private boolean makeRoom() {
    for (Iterator<T> oldest = messages.iterator(); oldest.hasNext(); ) {
      if (expendable.test(oldest.next())) {
        oldest.remove();
        return true;
      }
    }
    return false;
  }

  private boolean schedule() {
    try {
      pool.execute(this::drain);
      scheduled = true;
    } catch (RejectedExecutionException closed) {
      scheduled = false;
    }
    return scheduled;
  }

  private void drain() {
    try {
      for (int read = 0; read < MOST_AT_ONCE; read++) {
        T message = next();
        if (message == null) {
          return;
        }
        reader.accept(message);
      }
    } finally {
      reschedule();
    }
  }

  private synchronized @Nullable T next() {
    return messages.poll();
  }

  private synchronized void reschedule() {
    scheduled = !messages.isEmpty() && schedule();
  }

  synchronized long dropped() {
    return dropped;
  }
}
