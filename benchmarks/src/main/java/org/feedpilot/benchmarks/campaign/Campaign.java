package org.feedpilot.benchmarks.campaign;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.feedpilot.agent.refit.PolicyVersion;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.benchmarks.campaign.ReactorCampaign.Round;
import org.feedpilot.cli.simulation.TemporaryFolder;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.study.PlantFamily;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs campaigns on hidden plants, and prints the profit by batch as a share of the oracle's. */
@Command(name = "campaign", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class Campaign implements Callable<Integer> {
  @Option(names = "--plants", description = "The number of plants.")
  private int plants = 10;

  @Option(names = "--seed", description = "The first plant's seed.")
  private long seed = 1000;

  @Option(names = "--trials", description = "Fresh batches that score each policy.")
  private int trials = 40;

  @Option(names = "--study", description = "The family of plants.")
  private Path study = Path.of("config/studies/unknown-plants.yaml");

  @Option(names = "--refit", description = "Keys of the agent file's refit section, as YAML.")
  private String refit = "{}";

  private Campaign() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new Campaign()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    PlantFamily family = new PlantFamily(study);
    List<List<Round>> campaigns = new ArrayList<>();
    for (long plant = seed; plant < seed + plants; plant++) {
      try (TemporaryFolder store = TemporaryFolder.create("feedpilot-campaign")) {
        List<Round> rounds =
            new ReactorCampaign(family, plant, trials, Node.parse(refit, "--refit"))
                .run(store.path());
        log(plant, family.plant(plant).effect(), rounds);
        campaigns.add(rounds);
      }
    }
    printCurve(campaigns);
    printPromotions(campaigns.stream().flatMap(List::stream).toList());
    return 0;
  }

  private static void log(long plant, String effect, List<Round> rounds) {
    System.err.println("Plant " + plant + ", unmodelled effect: " + effect);
    for (Round round : rounds) {
      System.err.printf(
          Locale.ROOT,
          "  %6.1f of %6.1f, real gain %6.2f. %s%s%n",
          round.meanProfit(),
          round.meanBest(),
          round.realGain(),
          round.refit().map(Campaign::describe).orElse(""),
          round.changeFound() ? " Change found." : "");
    }
  }

  private static String describe(RefitResult refit) {
    Stream<String> objections =
        refit.version().flatMap(PolicyVersion::promotionCheck).stream()
            .flatMap(t -> t.objections().stream());
    return Stream.concat(Stream.of(refit.text()), objections).collect(joining(" "));
  }

  /** A share is a ratio of sums over plants, so that one with little profit does not swamp it. */
  private static void printCurve(List<List<Round>> campaigns) {
    System.out.println(
        "batch  policy's share  std. error  worst plant  batch's own share  changes found");
    for (int batch = 0; batch < ReactorCampaign.BATCHES; batch++) {
      int index = batch;
      List<Round> rounds = campaigns.stream().map(campaign -> campaign.get(index)).toList();
      int count = rounds.size();
      double best = sum(rounds, Round::meanBest);
      double share = sum(rounds, Round::meanProfit) / best;
      double squares = sum(rounds, r -> Math.pow(r.meanProfit() - share * r.meanBest(), 2));
      System.out.printf(
          Locale.ROOT,
          "%5d  %13.1f%%  %9.1f%%  %10.1f%%  %16.1f%%  %13d%s%n",
          batch + 1,
          100 * share,
          100 * Math.sqrt(squares * count / (count - 1)) / best,
          100 * rounds.stream().mapToDouble(r -> r.meanProfit() / r.meanBest()).min().orElseThrow(),
          100 * sum(rounds, Round::profit) / sum(rounds, Round::best),
          rounds.stream().filter(Round::changeFound).count(),
          batch == ReactorCampaign.BEFORE_CHANGE ? "  (the first on the changed plant)" : "");
    }
  }

  private static void printPromotions(List<Round> rounds) {
    List<RefitResult> refits = rounds.stream().flatMap(round -> round.refit().stream()).toList();
    System.out.printf(
        Locale.ROOT,
        "%nRefits: %d, of which %d made no version.%nPromotions: %d, of which %d were really worse, %d by over 1%% of the oracle's profit.%n",
        refits.size(),
        refits.stream().filter(refit -> refit.version().isEmpty()).count(),
        rounds.stream().filter(round -> !Double.isNaN(round.realGain())).count(),
        rounds.stream().filter(round -> round.realGain() < 0).count(),
        rounds.stream().filter(round -> round.realGain() < -0.01 * round.meanBest()).count());
  }

  private static double sum(List<Round> rounds, ToDoubleFunction<Round> figure) {
    return rounds.stream().mapToDouble(figure).sum();
  }
}
