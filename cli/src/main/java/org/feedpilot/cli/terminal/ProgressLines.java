package org.feedpilot.cli.terminal;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.feedpilot.engine.model.Progress;

/** Progress as plain lines, which read as well in a log: each phase, then one every two seconds. */
public final class ProgressLines implements Progress {
  private static final long PAUSE_NANOS = Duration.ofSeconds(2).toNanos();

  private final PrintWriter err;
  private final Set<String> phases = new HashSet<>();
  private long shownAt;

  public ProgressLines(PrintWriter err) {
    this.err = err;
  }

  @Override
  public synchronized void report(String phase, int done, int total) {
    long now = System.nanoTime();
    if (phases.add(phase) || now - shownAt > PAUSE_NANOS) {
      shownAt = now;
      err.println(phase + " " + done + "/" + total);
    }
  }
}
