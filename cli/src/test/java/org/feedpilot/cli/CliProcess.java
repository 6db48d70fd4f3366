package org.feedpilot.cli;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A program in a process of its own, with its output in files. Closing it kills it. */
final class CliProcess implements AutoCloseable {
  static final Duration TIMEOUT = Duration.ofMinutes(4);

  /** In a test, the other commands end before the optimising compiler has paid for itself. */
  private static final Set<String> TRAINING = Set.of("train", "validate", "design", "demo");

  private final Path out;
  private final Path err;
  private final Process process;

  CliProcess(Path logs, ProcessBuilder program) throws IOException {
    out = Files.createTempFile(logs, "out", ".log");
    err = Files.createTempFile(logs, "err", ".log");
    process = program.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  /** Feedpilot as it was just compiled, within a 256 MB heap. */
  static CliProcess feedpilot(Path logs, String... arguments) throws IOException {
    return new CliProcess(logs, program(logs, arguments));
  }

  /** The same, with the folder of its logs as its working directory. */
  static CliProcess feedpilotIn(Path folder, String... arguments) throws IOException {
    return new CliProcess(folder, program(folder, arguments).directory(folder.toFile()));
  }

  private static ProcessBuilder program(Path logs, String... arguments) {
    return command(List.of("-Xmx256m", "-Djava.io.tmpdir=" + logs), arguments);
  }

  static ProcessBuilder command(List<String> javaOptions, String... arguments) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(javaOptions);
    command.addAll(
        TRAINING.contains(arguments[0])
            ? List.of("-XX:FreqInlineSize=60", "-XX:InlineSmallCode=1000")
            : List.of("-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-XX:+UseSerialGC", "-cp", System.getProperty("java.class.path")));
    command.add(Feedpilot.class.getName());
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command);
  }

  static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  String out() {
    return read(out);
  }

  String err() {
    return read(err);
  }

  /** Waits for output that matches, on either stream. */
  String awaitOutput(String regex) {
    Pattern wanted = Pattern.compile(regex);
    await()
        .atMost(TIMEOUT)
        .pollInterval(Duration.ofMillis(25))
        .until(() -> !process.isAlive() || wanted.matcher(out() + err()).find());
    Matcher match = wanted.matcher(out() + err());
    assertThat(match.find()).as("%s in:%n%s%s", regex, out(), err()).isTrue();
    return match.group();
  }

  int awaitExit() throws InterruptedException {
    assertThat(process.waitFor(TIMEOUT.toSeconds(), SECONDS)).as(this::err).isTrue();
    return process.exitValue();
  }

  /** Waits for success, and returns what went to stdout. */
  String result() throws InterruptedException {
    assertThat(awaitExit()).as(this::err).isZero();
    return out();
  }

  /** Sends it a signal, such as STOP. */
  void signal(String name) throws IOException, InterruptedException {
    assertThat(
            new ProcessBuilder("bash", "-c", "kill -" + name + " " + process.pid())
                .start()
                .waitFor())
        .isZero();
  }

  /** Asks it to stop, as a service manager does. */
  void terminate() throws InterruptedException {
    process.destroy();
    awaitExit();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
