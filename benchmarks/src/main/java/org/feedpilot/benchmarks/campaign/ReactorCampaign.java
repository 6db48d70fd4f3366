package org.feedpilot.benchmarks.campaign;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.refit.Isolation;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.Link;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.study.PlantFamily;

/**
 * One reactor's campaign: four batches on a hidden plant, from the recipe with no past batches, and
 * then four on a plant whose parameters are all drawn anew. The agent must detect the change
 * itself.
 */
record ReactorCampaign(PlantFamily family, long seed, int trials, Node refit) {
  static final int BEFORE_CHANGE = 4;
  static final int BATCHES = 8;

  /** Added to a plant's seed, it gives another with the same kind of unmodelled effect. */
  private static final long CHANGED = 1_000_000;

  /**
   * One batch, and the refit after it.
   *
   * @param profit of the batch itself, beside {@code best}, the oracle's with the same noise
   * @param meanProfit of its policy over fresh batches, beside the oracle's {@code meanBest}
   * @param realGain what a promotion after it really added on its plant; NaN if there was none
   * @param changeFound whether the refit found that the plant had changed at this batch
   */
  record Round(
      double profit,
      double best,
      double meanProfit,
      double meanBest,
      double realGain,
      boolean changeFound,
      Optional<RefitResult> refit) {}

  List<Round> run(Path store) throws InterruptedException {
    var link = new CultureLink();
    List<PolicyEvaluator> plants =
        LongStream.of(seed, seed + CHANGED)
            .mapToObj(plant -> new PolicyEvaluator(family.plant(plant), trials))
            .toList();
    List<Round> rounds = new ArrayList<>();
    try (Agent agent = Agent.open(agentFile(store, link.link));
        RefitService refits = RefitService.attach(agent, Isolation.NONE)) {
      agent.connect();
      for (int batch = 1; batch <= BATCHES; batch++) {
        rounds.add(round(batch, plants.get(batch <= BEFORE_CHANGE ? 0 : 1), link, refits));
      }
    }
    return rounds;
  }

  private static Round round(
      int batch, PolicyEvaluator plant, CultureLink link, RefitService refits)
      throws InterruptedException {
    String id = "b" + batch;
    double mean = plant.profit(refits.next(CultureLink.REACTOR));
    Culture culture = plant.culture(batch);
    link.run(id, culture);
    Optional<RefitResult> refit = batch < BATCHES ? await(refits, batch) : Optional.empty();
    boolean promoted =
        refit.filter(r -> r.outcome() == RefitResult.RefitOutcome.PROMOTED).isPresent();
    return new Round(
        culture.profit(),
        plant.best(batch),
        mean,
        plant.best(),
        promoted ? plant.profit(refits.next(CultureLink.REACTOR)) - mean : Double.NaN,
        refit.flatMap(RefitResult::version).filter(v -> v.changes().contains(id)).isPresent(),
        refit);
  }

  private static Optional<RefitResult> await(RefitService refits, int count)
      throws InterruptedException {
    while (true) {
      RefitService.Activity activity = refits.activity(CultureLink.REACTOR);
      if (activity.counts().values().stream().mapToLong(Long::longValue).sum() >= count) {
        return activity.last();
      }
      MILLISECONDS.sleep(50);
    }
  }

  private AgentFile agentFile(Path store, Link link) {
    Bioprocess process = family.process();
    var reactor =
        new ReactorConfig(
            CultureLink.REACTOR,
            process,
            Optional.empty(),
            Mode.AUTOMATIC,
            false,
            ControllerSettings.simulated(process),
            List.of("plant"),
            Optional.of(refit));
    return new AgentFile(
        store,
        store,
        Map.of("plant", link),
        List.of(reactor),
        Optional.empty(),
        Optional.of(Node.parse("promote: automatic", "the campaign")),
        "campaign");
  }
}
