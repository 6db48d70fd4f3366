package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Seeded batches with random faults, held against every {@link Invariant}.
 *
 * <p>{@code -Dbatches=100000} runs more, and {@code -Dfaults=HOLD,CRASH} draws only these faults.
 * {@code -Dseed=N -Dbatches=5 -Dtrace=true} prints each frame of the seed that a breach names.
 */
@Tag("slow")
@Tag("numerical")
class SimulationTest {
  /** The first seeds run the whole agent with its journal, and after them one in so many. */
  private static final int FIRST_JOURNALED = 20;

  private static final int JOURNALED_EVERY = 100;

  @Test
  void noFaultBreaksAnInvariant(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder)
      throws IOException {
    List<ReactorSetup> setups = ReactorSetup.all();
    List<FaultKind> kinds =
        Optional.ofNullable(System.getProperty("faults"))
            .map(names -> Stream.of(names.split(",", -1)).map(FaultKind::valueOf).toList())
            .orElse(List.of(FaultKind.values()));
    long first = Long.getLong("seed", 0);
    int batches = Integer.getInteger("batches", 2000);
    var log = new InvariantLog();
    LongStream.range(first, first + batches / SeededRun.BATCHES)
        .parallel()
        .forEach(seed -> log.add(run(seed, setups, kinds, folder)));

    System.out.println(batches + " batches, " + log.breaches().size() + " breaches");
    for (Invariant invariant : Invariant.values()) {
      long breaches = log.breaches().stream().filter(it -> it.invariant() == invariant).count();
      System.out.printf(
          "%,12d checks, %,6d breaches: %s%n", log.checks(invariant), breaches, invariant.text);
    }
    assertThat(log.breaches().size()).as("breaches").isZero();
    assertThat(Invariant.values())
        .as("each invariant was put to the test")
        .allMatch(invariant -> log.checks(invariant) > 0);
  }

  private static InvariantLog run(
      long seed, List<ReactorSetup> setups, List<FaultKind> kinds, Path folder) {
    try {
      Optional<Path> store =
          seed < FIRST_JOURNALED || seed % JOURNALED_EVERY == 0
              ? Optional.of(Files.createDirectory(folder.resolve("seed" + seed)))
              : Optional.empty();
      InvariantLog log = new SeededRun(seed, setups).run(kinds, store);
      log.breaches().forEach(System.out::println);
      return log;
    } catch (IOException | SQLException | RuntimeException e) {
      throw new AssertionError("Seed " + seed + " failed", e);
    }
  }
}
