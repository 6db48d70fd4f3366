package org.feedpilot.cli.terminal;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.feedpilot.engine.model.Progress;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The base of the commands. Results go to {@link #out}, progress and warnings to {@link #err}. */
public abstract class Subcommand {
  private static final long PROGRESS_PAUSE_NANOS = Duration.ofSeconds(2).toNanos();

  @Spec private CommandSpec spec;

  protected final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  protected final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** Whether the program's {@code --verbose} was given. */
  protected final boolean verbose() {
    return Boolean.TRUE.equals(spec.root().findOption("--verbose").getValue());
  }

  /** Progress as plain lines, which suit a log too: each phase, then one every two seconds. */
  protected final Progress progress() {
    Set<String> phases = new HashSet<>();
    return new Progress() {
      private long shownAt;

      @Override
      public synchronized void report(String phase, int done, int total) {
        long now = System.nanoTime();
        if (phases.add(phase) || now - shownAt > PROGRESS_PAUSE_NANOS) {
          shownAt = now;
          err().println(phase + " " + done + "/" + total);
        }
      }
    };
  }
}
