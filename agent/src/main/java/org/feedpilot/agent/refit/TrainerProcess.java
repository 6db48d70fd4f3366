package org.feedpilot.agent.refit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Progress;

/** Runs a refit's trainer in a {@link ChildJvm}, within its deadline. */
final class TrainerProcess {
  static final String PROGRESS = "phase: ";

  private final Progress progress;

  /** The first line that is not progress: a crash names its cause there. */
  private volatile String firstError = "";

  TrainerProcess(Progress progress) {
    this.progress = progress;
  }

  /** Runs the job in the folder. Returns the failure, if it did not run to its end. */
  Optional<RefitResult> run(Path folder, RefitSettings settings)
      throws IOException, InterruptedException {
    int cores = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    List<String> arguments = List.of(folder.toAbsolutePath().toString());
    Process process =
        ChildJvm.builder(Trainer.class, arguments, settings.memoryMb(), cores)
            .redirectErrorStream(true)
            .start();
    try {
      Thread listener = new DaemonThreads("refit-output").newThread(() -> readOutput(process));
      listener.start();
      if (!process.waitFor(settings.deadline().toMillis(), MILLISECONDS)) {
        String seconds = Numbers.text(settings.deadline().toMillis() / 1000.0);
        String text =
            "The refit was stopped after " + seconds + " s. Raise refit.deadline_seconds.";
        return Optional.of(new RefitResult(RefitOutcome.TIMED_OUT, text));
      }
      listener.join(SECONDS.toMillis(5));
      return failure(process.exitValue(), settings);
    } finally {
      process.destroyForcibly().onExit().completeOnTimeout(process, 10, SECONDS).join();
    }
  }

  private Optional<RefitResult> failure(int exit, RefitSettings settings) {
    if (exit == 0) {
      return Optional.empty();
    } else if (exit == ChildJvm.OUT_OF_MEMORY) {
      String text =
          "The refit needs more than " + settings.memoryMb() + " MB. Raise refit.memory_mb.";
      return Optional.of(new RefitResult(RefitOutcome.OUT_OF_MEMORY, text));
    }
    String text = "The refit's process ended with status " + exit + ". " + firstError;
    return Optional.of(new RefitResult(RefitOutcome.FAILED, text.strip()));
  }

  private void readOutput(Process process) {
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith(PROGRESS)) {
          progress.report(line.substring(PROGRESS.length()), 0, 1);
        } else if (firstError.isEmpty() && !line.startsWith("SLF4J")) {
          firstError = Documents.printable(line);
        }
      }
    } catch (IOException e) {
      // The process was stopped, and its outcome says why.
    }
  }
}
