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

  private final Process process;
  private final BufferedReader answers;
  private final PrintStream orders;

  MeasuredProcess(Class<?> main, List<String> javaOptions, String... arguments) throws IOException {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx512m", "-XX:+ExitOnOutOfMemoryError"));
    command.addAll(javaOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    answers = process.inputReader(UTF_8);
    orders = new PrintStream(process.getOutputStream(), true, UTF_8);
    relay();
  }

  /** Gives an order, and prints the answer. */
  void order(String order) throws IOException {
    orders.println(order);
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
    orders.close();
    process.onExit().join();
  }

  /** In the child: says that it is ready, and waits for an order. Empty when there are no more. */
  static String nextOrder() throws IOException {
    System.out.println(READY);
    String order = Input.LINES.readLine();
    return order == null ? "" : order;
  }

  private static final class Input {
    static final BufferedReader LINES = new BufferedReader(new InputStreamReader(System.in, UTF_8));
  }
}
