package org.feedpilot.engine.model;

import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.DivergenceException;

/** Simulations of many posterior draws, of which a few from the tails may diverge. */
public final class ParallelDraws {
  private ParallelDraws() {}

  /** The results that exist, in order. If over half diverge, the first failure is raised. */
  public static <T> List<T> most(int count, IntFunction<T> simulation) {
    return atLeast((count + 1) / 2, count, simulation);
  }

  /** The same, unless all diverge. */
  public static <T> List<T> any(int count, IntFunction<T> simulation) {
    return atLeast(1, count, simulation);
  }

  private static <T> List<T> atLeast(int wanted, int count, IntFunction<T> simulation) {
    DivergenceException[] failures = new DivergenceException[count];
    List<T> results =
        IntStream.range(0, count)
            .parallel()
            .boxed()
            .flatMap(
                k -> {
                  try {
                    return Stream.of(simulation.apply(k));
                  } catch (DivergenceException e) {
                    failures[k] = e;
                    return Stream.<T>empty();
                  }
                })
            .toList();
    if (results.size() < wanted) {
      throw Stream.of(failures).filter(Objects::nonNull).findFirst().orElseThrow();
    }
    return results;
  }
}
