package org.feedpilot.benchmarks.speed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.feedpilot.cli.simulation.TemporaryFolder;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The wall time of a whole {@code bin/feedpilot train} or {@code validate} on simulated Yarrowia
 * batches, in a fresh JVM with a capped heap. Run it from the project's root.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 1)
@Measurement(iterations = 3)
@Fork(0)
public class TrainBenchmark {
  @Param({"hybrid", "dbn", "published"})
  String method = "";

  @Param("15")
  int batches;

  /** Hours between decisions. */
  @Param("4")
  String step = "";

  @Param("256m")
  String heap = "";

  /** Name another release's too, to compare the two in one run. */
  @Param("bin/feedpilot")
  String launcher = "";

  private Path folder;

  @Setup
  public void setUp() throws IOException {
    folder = Files.createTempDirectory("feedpilot-benchmark");
    String file =
        Files.readString(Path.of("config/yarrowia.yaml")).replace("step: 4", "step: " + step);
    Bioprocess process = ProcessFile.parse(file, "yarrowia");
    List<Batch> history =
        ExploratoryFeeds.batches(process, new Variation(1, 1, 0, 0.1), batches, 1000);
    Files.writeString(folder.resolve("process.yaml"), file);
    Files.writeString(folder.resolve("batches.csv"), BatchTable.text(process, history));
  }

  @Benchmark
  public void train() throws IOException, InterruptedException {
    run("train", "--out=policy.json");
  }

  @Benchmark
  public void validate() throws IOException, InterruptedException {
    run("validate");
  }

  private void run(String... arguments) throws IOException, InterruptedException {
    var command = new ProcessBuilder(Path.of(launcher).toAbsolutePath().toString());
    command.command().addAll(List.of(arguments));
    command
        .command()
        .addAll(List.of("--process=process.yaml", "--method=" + method, "batches.csv"));
    command.environment().put("JAVA_OPTS", "-Xmx" + heap);
    Path log = folder.resolve("log");
    command.directory(folder.toFile()).redirectErrorStream(true).redirectOutput(log.toFile());
    if (command.start().waitFor() != 0) {
      throw new IOException("The command failed: " + Files.readString(log));
    }
  }

  @TearDown
  public void tearDown() throws IOException {
    new TemporaryFolder(folder).close();
  }
}
