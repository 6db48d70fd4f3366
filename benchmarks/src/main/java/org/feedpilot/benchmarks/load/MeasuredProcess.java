package org.feedpilot.benchmarks.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A process under test. It answers {@link #READY} once it has started and after each line that it
 * is sent, and it ends with its input.
 */
final class MeasuredProcess implements AutoCloseable {
  static final String READY = "ready";

  /** What bin/feedpilot gives the agent. */
  private static final List<String> RUN_OPTIONS =
      List.of("-XX:FreqInlineSize=35", "-XX:InlineSmallCode=500", "-XX:MaxInlineLevel=6");

  private static final BufferedReader STDIN =
      new BufferedReader(new InputStreamReader(System.in, UTF_8));

  private final Process process;
  private final BufferedReader answers;
  private final PrintStream commands;

  MeasuredProcess(Class<?> main, List<String> javaOptions, String... arguments) throws IOException {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // A fixed heap, or the collection that measures what is live would shrink it.
    command.addAll(List.of("-Xms512m", "-Xmx512m", "-XX:+ExitOnOutOfMemoryError"));
    command.addAll(RUN_OPTIONS);
    command.addAll(javaOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    answers = process.inputReader(UTF_8);
    commands = new PrintStream(process.getOutputStream(), true, UTF_8);
    relay();
  }

  /** Sends a command, and prints the answer. */
  void send(String command) throws IOException {
    commands.println(command);
    relay();
  }

  private void relay() throws IOException {
    for (String line = answers.readLine(); !READY.equals(line); line = answers.readLine()) {
      if (line == null) {
        throw new IOException("The process under test has ended.");
      }
      System.out.println(line);
    }
  }

  Duration cpu() {
    return process.info().totalCpuDuration().orElse(Duration.ZERO);
  }

  @Override
  public void close() {
    commands.close();
    process.onExit().join();
  }

  /**
   * In the child process: reports that it is ready, and waits for a command. Empty at the end of
   * input.
   */
  static String nextCommand() throws IOException {
    System.out.println(READY);
    String command = STDIN.readLine();
    return command == null ? "" : command;
  }
}
