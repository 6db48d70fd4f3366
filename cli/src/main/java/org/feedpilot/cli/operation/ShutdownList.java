package org.feedpilot.cli.operation;

import java.util.ArrayDeque;
import java.util.Deque;

/** Resources to close in reverse order. A shutdown hook and the main thread may both close them. */
public final class ShutdownList implements AutoCloseable {
  private final Deque<Runnable> closers = new ArrayDeque<>();

  public synchronized void push(Runnable closer) {
    closers.push(closer);
  }

  @Override
  public synchronized void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
