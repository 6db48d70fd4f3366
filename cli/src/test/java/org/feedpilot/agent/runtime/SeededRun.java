package org.feedpilot.agent.runtime;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;

/** One agent and its plant, batch after batch. All that happens follows from the seed. */
final class SeededRun {
  static final int BATCHES = 5;
  static final int FRAMES_A_STEP = 4;
  static final Duration FRAME = Duration.ofSeconds(2);

  private final long seed;
  private final SplittableRandom random;
  private final ReactorSetup setup;
  private final ReactorConfig config;
  private final PlantPumps.Design design;
  private final InvariantLog log = new InvariantLog();

  SeededRun(long seed, List<ReactorSetup> setups) {
    this.seed = seed;
    this.random = new SplittableRandom(seed);
    this.setup = setups.get(random.nextInt(setups.size()));
    this.config = setup.reactor(random);
    this.design = PlantPumps.Design.draw(random);
  }

  /** Runs the whole agent with a journal in this folder, or else the controller alone. */
  InvariantLog run(List<FaultKind> kinds, Optional<Path> store) throws SQLException {
    var commands = new CommandInvariants(config, log);
    try (AgentHost host =
        store.isPresent()
            ? new JournalHost(store.get(), config, log)
            : new MemoryHost(config, log)) {
      for (int b = 0; b < BATCHES; b++) {
        String id = "b" + b;
        var faults =
            new FaultSchedule(random, kinds, setup.process().grid().steps() * FRAMES_A_STEP);
        var plant = new FaultyPlant(id, setup, design, faults, random);
        log.begin(() -> describe(id, faults));
        new BatchLoop(plant, new RandomOperator(plant, random), host, config, commands, log).run();
      }
      host.audit();
    }
    return log;
  }

  private String describe(String id, FaultSchedule faults) {
    String policy = config.policy().map(NamedPolicy::version).orElse("recipe");
    return "seed %d %s, %s on %s, %s".formatted(seed, id, setup.process().name(), policy, faults);
  }
}
