package org.feedpilot.cli.workbench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.javalin.http.ConflictResponse;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.agent.refit.ChildJvm;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.agent.web.JsonFields;
import org.jspecify.annotations.Nullable;

/**
 * Runs one of the program's own commands at a time, in the trainer's process. Its results replace
 * the folder's only if it succeeds.
 */
final class JobRunner {
  /** A line of {@code Subcommand.progress}. */
  private static final Pattern PROGRESS = Pattern.compile("([a-z ]+) (\\d{1,9})/(\\d{1,9})");

  private static final String ERROR = "feedpilot: ";

  /**
   * A command to run.
   *
   * @param arguments given the folder in which to write its files
   * @param output the file that takes what it prints
   * @param files what it replaces besides, even one that it does not write this time
   */
  record Job(
      String command, Function<Path, List<String>> arguments, String output, List<String> files) {}

  enum JobState {
    RUNNING,
    DONE,
    FAILED,
    CANCELLED
  }

  private record Phase(String name, int done, int total) {}

  private final WorkbenchFolder folder;
  private final Class<?> program;
  private final Map<String, Phase> phases = new LinkedHashMap<>();
  private @Nullable Process process;
  private String command = "";
  private JobState state = JobState.DONE;
  private String failure = "";
  private long startedAt;

  JobRunner(WorkbenchFolder folder, Class<?> program) {
    this.folder = folder;
    this.program = program;
  }

  synchronized void start(Job job) throws IOException {
    requireIdle();
    Path scratch = folder.scratch();
    var arguments = new ArrayList<>(List.of("--end-with-parent", job.command()));
    arguments.addAll(job.arguments().apply(scratch));
    Runtime runtime = Runtime.getRuntime();
    Process child =
        ChildJvm.builder(
                program,
                arguments,
                (int) Math.min(1 << 20, runtime.maxMemory() >> 20),
                runtime.availableProcessors())
            .redirectOutput(scratch.resolve(job.output()).toFile())
            .start();
    process = child;
    command = job.command();
    state = JobState.RUNNING;
    failure = "";
    phases.clear();
    startedAt = System.nanoTime();
    new DaemonThreads("workbench-job").newThread(() -> follow(child, job, scratch)).start();
  }

  /** Refuses a change to the files that a running job reads. */
  synchronized void requireIdle() {
    if (state == JobState.RUNNING) {
      throw new ConflictResponse(
          "The workbench is learning from these files. Wait for it, or cancel it.");
    }
  }

  synchronized void cancel() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
      process = null;
      state = JobState.CANCELLED;
    }
  }

  synchronized JsonFields status(PageWording wording) {
    return new JsonFields()
        .with("command", command)
        .with("state", state)
        .with("failure", wording.of(failure))
        .with("phases", List.copyOf(phases.values()))
        .with(
            "seconds",
            state == JobState.RUNNING
                ? TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startedAt)
                : null);
  }

  private void follow(Process child, Job job, Path scratch) {
    String error = "";
    try (BufferedReader lines = child.errorReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        Matcher progress = PROGRESS.matcher(line);
        if (line.startsWith(ERROR)) {
          error = line.substring(ERROR.length());
        } else if (progress.matches()) {
          report(
              child,
              new Phase(
                  progress.group(1),
                  Integer.parseInt(progress.group(2)),
                  Integer.parseInt(progress.group(3))));
        }
      }
    } catch (IOException e) {
      // The process was stopped, and its status says so.
    }
    finish(child.onExit().join(), job, scratch, error);
  }

  private synchronized void report(Process child, Phase phase) {
    if (child.equals(process)) {
      phases.put(phase.name(), phase);
    }
  }

  private synchronized void finish(Process child, Job job, Path scratch, String error) {
    boolean current = child.equals(process);
    String problem =
        child.exitValue() == 0 ? "" : error.isEmpty() ? describe(child.exitValue()) : error;
    try {
      if (current && problem.isEmpty()) {
        install(job, scratch);
      }
      WorkbenchFolder.delete(scratch);
    } catch (IOException e) {
      problem = "The results could not be saved: " + e.getMessage() + ". Check the disk.";
    }
    if (current) {
      process = null;
      failure = problem;
      state = problem.isEmpty() ? JobState.DONE : JobState.FAILED;
    }
  }

  private static String describe(int exit) {
    return exit == ChildJvm.OUT_OF_MEMORY
        ? "It ran out of memory. Start the workbench with more, as in JAVA_OPTS=-Xmx2g."
        : "Its process ended with status " + exit + ". Try again.";
  }

  /** The output goes first and comes last, so that it never describes other files than its own. */
  private void install(Job job, Path scratch) throws IOException {
    folder.setAside(
        Stream.concat(Stream.of(job.output()), job.files().stream())
            .filter(folder::has)
            .map(folder::file)
            .toList());
    for (String name : Stream.concat(job.files().stream(), Stream.of(job.output())).toList()) {
      if (Files.exists(scratch.resolve(name))) {
        Files.move(scratch.resolve(name), folder.file(name), ATOMIC_MOVE);
      }
    }
  }
}
