package org.feedpilot.benchmarks.speed;

import java.util.concurrent.TimeUnit;
import org.feedpilot.engine.published.GradientProblem;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time of one model's gradient, forward pass included, with one action. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgs = "-XX:+UseSerialGC")
@OperationsPerInvocation(GradientBenchmark.DRAWS)
public class GradientBenchmark {
  /** As many as training runs side by side. */
  static final int DRAWS = 128;

  @Param("5")
  int states;

  @Param("36")
  int steps;

  private GradientProblem problem;

  @Setup
  public void setUp() {
    problem = build();
  }

  @Benchmark
  public double[][][] onePass() {
    return problem.onePass();
  }

  @Benchmark
  public double[][][] nested() {
    return problem.nested();
  }

  @Benchmark
  public double[][][] bruteForce() {
    return problem.bruteForce();
  }

  /** With {@code -prof gc}, the bytes allocated are the memory that one model takes. */
  @Benchmark
  public GradientProblem build() {
    return GradientProblem.random(states, 1, steps, DRAWS, 1);
  }
}
