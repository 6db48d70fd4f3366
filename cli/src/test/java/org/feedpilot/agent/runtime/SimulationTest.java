package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.Settings;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Exploring;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Seeded batches with random faults, held against {@link Invariants}. {@code -Dbatches=10000} runs
 * more, and {@code -Dseed=N} starts from the seed that a breach names. The last seed's journal is
 * kept after a failure.
 */
@Tag("slow")
class SimulationTest {
  private static final int BATCHES_A_SEED = 5;

  /** A process whose vessel is far too small for its pumps, and a guard for it. */
  private record Site(Bioprocess process, NamedPolicy policy, String guard) {
    static Site of(String name, Method method, String guard, String... edits) throws IOException {
      String text = Files.readString(Path.of("config", name + ".yaml"));
      for (int i = 0; i < edits.length; i += 2) {
        assertThat(text).containsPattern(edits[i]);
        text = text.replaceFirst(edits[i], edits[i + 1]);
      }
      Bioprocess process = ProcessFile.parse(text, name);
      var batches = Exploring.batches(process, new Variation(1, 1, 0, 0.02), 8, 1);
      var policy =
          Training.train(process, batches, new Training.Options(method, 1, 0), Progress.NONE);
      return new Site(process, NamedPolicy.parse(name, PolicyFile.text(policy)), guard);
    }

    ReactorConfig reactor(SplittableRandom random) {
      String fallback = List.of("recipe", "hold", "stop").get(random.nextInt(3));
      String settings =
          "{guard: {%s}, fallback: %s, sensors: {silence_seconds: 3}}".formatted(guard, fallback);
      return new ReactorConfig(
          "BR1",
          process,
          random.nextInt(10) == 0 ? Optional.empty() : Optional.of(policy),
          random.nextInt(4) == 0 ? Mode.ADVISORY : Mode.AUTOMATIC,
          random.nextBoolean(),
          Settings.parse(settings, process),
          List.of(),
          Optional.empty());
    }
  }

  @Test
  void noFaultBreaksAnInvariant(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder)
      throws Exception {
    List<Site> sites =
        List.of(
            Site.of(
                "yarrowia",
                Method.DBN,
                "max_volume: 0.9, interlocks: [{reading: oil, above: 90, stop: feed}]",
                "capacity: 1.5",
                "capacity: 1.05",
                "    max: 0.02",
                "    max: 0.02\n    max_rise: 0.001\n    max_fall: 0.002"),
            Site.of("park-ramirez", Method.HYBRID, "max_volume: 9", "capacity: 20", "capacity: 13"),
            Site.of(
                "lee-ramirez", Method.DBN, "max_volume: 2.5", "capacity: [0-9.]+", "capacity: 4"),
            Site.of("integrated", Method.DBN, "max_volume: 1.3, max_total: {feed: 1}"));
    Map<String, Long> checks = new TreeMap<>();
    List<String> breaches = new ArrayList<>();
    long first = Long.getLong("seed", 0);
    int batches = Integer.getInteger("batches", 300);
    // In seed 547, a batch ends in a later stage than the one whose feed was last sent.
    LongStream seeds =
        LongStream.concat(
            LongStream.of(547), LongStream.range(first, first + batches / BATCHES_A_SEED));
    for (long seed : seeds.distinct().toArray()) {
      try {
        run(sites.get((int) (seed % sites.size())), seed, folder)
            .forEach((invariant, count) -> checks.merge(invariant, count, Long::sum));
      } catch (AssertionError | RuntimeException e) {
        breaches.add("Seed " + seed + ": " + e);
        System.out.println(breaches.get(breaches.size() - 1));
      }
    }
    System.out.println(batches + " batches, " + breaches.size() + " breaches, checks: " + checks);
    assertThat(breaches).isEmpty();
    assertThat(checks).as("each invariant was put to the test").hasSize(10);
  }

  private static Map<String, Long> run(Site site, long seed, Path store)
      throws IOException, SQLException {
    for (String suffix : List.of("", "-wal", "-shm")) {
      Files.deleteIfExists(store.resolve("journal.db" + suffix));
    }
    var random = new SplittableRandom(seed);
    try (var world = new World(store, site.reactor(random), random)) {
      for (int batch = 0; batch < BATCHES_A_SEED; batch++) {
        world.runBatch("b" + batch);
      }
      world.audit();
      return world.invariants.checks;
    }
  }
}
