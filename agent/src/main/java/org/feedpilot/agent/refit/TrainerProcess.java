package org.feedpilot.agent.refit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Progress;

/** The trainer's process: its heap limit, deadline and priority. It ends when its parent does. */
final class TrainerProcess {
  static final String PROGRESS = "phase: ";

  /** What -XX:+ExitOnOutOfMemoryError exits with. */
  private static final int OUT_OF_MEMORY = 3;

  private final Progress progress;

  /** The first line that is not progress: a crash names its cause there. */
  private volatile String firstError = "";

  TrainerProcess(Progress progress) {
    this.progress = progress;
  }

  /** Runs the job in the folder. Returns the failure, if it did not run to its end. */
  Optional<RefitResult> run(Path folder, RefitSettings settings)
      throws IOException, InterruptedException {
    var builder = new ProcessBuilder(command(folder, settings)).redirectErrorStream(true);
    // These are meant for the agent: its heap, its collector, its debugger's port.
    List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
        .forEach(builder.environment()::remove);
    Process process = builder.start();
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
    } else if (exit == OUT_OF_MEMORY) {
      String text =
          "The refit needs more than " + settings.memoryMb() + " MB. Raise refit.memory_mb.";
      return Optional.of(new RefitResult(RefitOutcome.OUT_OF_MEMORY, text));
    }
    String text = "The refit's process ended with status " + exit + ". " + firstError;
    return Optional.of(new RefitResult(RefitOutcome.FAILED, text.strip()));
  }

  private static List<String> command(Path folder, RefitSettings settings) {
    List<String> command = new ArrayList<>();
    Stream.of("/usr/bin/nice", "/bin/nice")
        .filter(nice -> Files.isExecutable(Path.of(nice)))
        .findFirst()
        .ifPresent(nice -> command.addAll(List.of(nice, "-n", "10")));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-Xmx" + settings.memoryMb() + "m");
    command.add("-XX:+ExitOnOutOfMemoryError");
    command.add("-XX:+UseSerialGC");
    int cores = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    command.add("-XX:ActiveProcessorCount=" + cores);
    command.add("--enable-native-access=ALL-UNNAMED");
    // SQLite's driver unpacks itself, and must do so wherever the agent's could.
    Stream.of("java.io.tmpdir", "org.sqlite.tmpdir")
        .filter(name -> System.getProperty(name) != null)
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(Trainer.class.getName(), folder.toAbsolutePath().toString()));
    return command;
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

  /**
   * Called in the child. Its input is a pipe that only the parent holds, and the system closes that
   * however the parent ends.
   */
  static void bindToParent() {
    new DaemonThreads("parent").newThread(TrainerProcess::haltWithParent).start();
    try {
      // If the machine runs out of memory, Linux is to kill this process and not the agent.
      Files.writeString(Path.of("/proc/self/oom_score_adj"), "1000");
    } catch (IOException e) {
      // Other systems have no such setting.
    }
  }

  private static void haltWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe means the same as a closed one.
    }
    Runtime.getRuntime().halt(1);
  }
}
