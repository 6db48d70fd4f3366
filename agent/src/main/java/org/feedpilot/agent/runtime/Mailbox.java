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
 * A bounded queue whose letters are read in order, by one of a pool's threads at a time. A turn is
 * short, so a flood in one mailbox does not keep the pool from the others.
 */
final class Mailbox<T> {
  private static final int TURN = 16;

  private final Deque<T> letters = new ArrayDeque<>();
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

  /** Adds a letter. If there is no room the oldest expendable one goes, or else this one. */
  synchronized boolean post(T letter) {
    if (letters.size() >= capacity) {
      dropped++;
      if (!makeRoom()) {
        return false;
      }
    }
    letters.add(letter);
    return scheduled || schedule();
  }

  private boolean makeRoom() {
    for (Iterator<T> oldest = letters.iterator(); oldest.hasNext(); ) {
      if (expendable.test(oldest.next())) {
        oldest.remove();
        return true;
      }
    }
    return false;
  }

  private boolean schedule() {
    try {
      pool.execute(this::takeTurn);
      scheduled = true;
    } catch (RejectedExecutionException closed) {
      scheduled = false;
    }
    return scheduled;
  }

  private void takeTurn() {
    try {
      for (int read = 0; read < TURN; read++) {
        T letter = next();
        if (letter == null) {
          return;
        }
        reader.accept(letter);
      }
    } finally {
      endTurn();
    }
  }

  private synchronized @Nullable T next() {
    return letters.poll();
  }

  private synchronized void endTurn() {
    scheduled = !letters.isEmpty() && schedule();
  }

  synchronized long dropped() {
    return dropped;
  }
}
