package org.feedpilot.cli;

import java.util.ArrayDeque;
import java.util.Deque;

/** Things to close, the last first. A shutdown hook and the main thread may both ask. */
final class ShutdownList {
  private final Deque<Runnable> closers = new ArrayDeque<>();

  synchronized void push(Runnable closer) {
    closers.push(closer);
  }

  synchronized void closeAll() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
