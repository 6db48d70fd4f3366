package org.feedpilot.benchmarks.load;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.joining;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** This process's heap and threads over a run. */
final class ResourceUsage {
  private static final int PARTS = 10;

  private record Sample(long megabytes, int threads) {}

  private final List<Sample> samples = new ArrayList<>();
  private final ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor();

  /** What survives a full collection. It pauses the process, so it is never taken while timing. */
  static long liveMegabytes() {
    System.gc();
    return megabytes();
  }

  private static long megabytes() {
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20;
  }

  void start() {
    var unused = sampler.scheduleAtFixedRate(this::sample, 0, 100, MILLISECONDS);
  }

  void stop() {
    sampler.shutdown();
  }

  private synchronized void sample() {
    samples.add(new Sample(megabytes(), ManagementFactory.getThreadMXBean().getThreadCount()));
  }

  /** The least in use in each tenth of the run, which is just after a collection. */
  String heap() {
    return lowest(Sample::megabytes);
  }

  String threads() {
    return lowest(Sample::threads);
  }

  private synchronized String lowest(ToLongFunction<Sample> figure) {
    int count = samples.size();
    return IntStream.range(0, PARTS)
        .mapToObj(part -> samples.subList(part * count / PARTS, (part + 1) * count / PARTS))
        .map(part -> String.valueOf(part.stream().mapToLong(figure).min().orElse(0)))
        .collect(joining(" "));
  }
}
