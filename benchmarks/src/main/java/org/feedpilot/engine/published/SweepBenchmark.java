package org.feedpilot.engine.published;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.NetworkPosterior;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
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
import org.openjdk.jmh.annotations.Warmup;

/** The time of one Gibbs sweep of a fully connected network with one action. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgs = "-XX:+UseSerialGC")
public class SweepBenchmark {
  @Param("5")
  int states;

  @Param("36")
  int steps;

  @Param("15")
  int batches;

  private GibbsSampler published;
  private NetworkPosterior.Chain dbn;

  @Setup
  public void setUp() {
    String variables =
        IntStream.range(0, states)
            .mapToObj(k -> "s" + k + ": {unit: g, start: 10}")
            .collect(Collectors.joining(", "));
    String file =
        "{format: 1, name: random, time: {step: 1, end: "
            + steps
            + "}, states: {"
            + variables
            + "}, actions: {feed: {unit: g, max: 9}}, reward: s0}";
    Bioprocess process = ProcessFile.parse(file, "a random process");
    var variates = new RandomVariates(Seeds.stream(1));
    var data =
        new GriddedBatches(
            process, IntStream.range(0, batches).mapToObj(r -> batch(process, variates)).toList());
    published =
        new GibbsSampler(new UnrolledNetwork(data, null).vertices, batches, Seeds.stream(2));
    dbn = new NetworkPosterior.Chain(data, variates);
  }

  /** The paper's sweep, over its five kinds of parameter. */
  @Benchmark
  public void published() {
    published.sweep();
  }

  /** A sweep that also draws every batch's true states, and the sensors' noise. */
  @Benchmark
  public void dbn() {
    dbn.sweep(1);
  }

  private Batch batch(Bioprocess process, RandomVariates variates) {
    double[][] path = new double[steps + 1][states];
    double[][] feeds = new double[steps][];
    Arrays.setAll(path[0], k -> 10 + variates.sample());
    for (int t = 0; t < steps; t++) {
      double feed = 2 + 0.5 * variates.sample();
      double[] last = path[t];
      feeds[t] = new double[] {feed};
      Arrays.setAll(path[t + 1], k -> 0.8 * last[k] + feed + 0.5 * variates.sample());
    }
    return Batch.of("batch", process.grid(), path, feeds);
  }
}
