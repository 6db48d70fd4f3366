package org.feedpilot.benchmarks.speed;

import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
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

/** The time to integrate one whole batch under its recipe. Run it from the project's root. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgs = "-XX:+UseSerialGC")
public class KineticsBenchmark {
  private static final int[] FIRST_ACTION = {0};

  @Param("config/yarrowia.yaml")
  String file = "";

  private Bioprocess process;
  private Kinetics kinetics;
  private double[][] inputs;

  @Setup
  public void setUp() {
    process = ProcessFile.read(Path.of(file));
    kinetics = process.kinetics().orElseThrow();
    inputs = new double[process.grid().steps()][];
    for (int t = 0; t < inputs.length; t++) {
      inputs[t] = kinetics.inputs(process.recipe(t));
    }
  }

  /** As the sandbox runs a plant. */
  @Benchmark
  public double[] simulating() {
    return batch(Kinetics.FINE, false);
  }

  /** As training runs a draw. */
  @Benchmark
  public double[] learning() {
    return batch(Kinetics.COARSE, false);
  }

  /** With each step's derivatives by the state and the feed. */
  @Benchmark
  public double[] learningWithJacobians() {
    return batch(Kinetics.COARSE, true);
  }

  private double[] batch(double tolerance, boolean jacobians) {
    Grid grid = process.grid();
    double[] state = process.start();
    for (int t = 0; t < inputs.length; t++) {
      double from = grid.time(t);
      double to = grid.time(t + 1);
      state =
          jacobians
              ? kinetics.advance(state, inputs[t], from, to, tolerance, FIRST_ACTION).state()
              : kinetics.advance(state, inputs[t], from, to, tolerance);
    }
    return state;
  }
}
