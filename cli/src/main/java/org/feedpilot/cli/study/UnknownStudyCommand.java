package org.feedpilot.cli.study;

import static org.feedpilot.cli.terminal.TextTable.fixed;
import static org.feedpilot.cli.terminal.TextTable.percent;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.cli.terminal.TextTable;
import org.feedpilot.engine.document.Json;
import org.feedpilot.sandbox.study.PlantFamily;
import org.feedpilot.sandbox.study.ShareOfOptimum;
import org.feedpilot.sandbox.study.UnknownPlants;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "unknown",
    description = "Learn on hidden plants, and compare with the optimiser that knows each one.",
    sortOptions = false)
final class UnknownStudyCommand extends Subcommand implements Runnable {

  @Option(
      names = "--study",
      paramLabel = "FILE",
      description = "Default: Feedpilot's config/studies/unknown-plants.yaml.")
  private Path study = Installation.config("studies/unknown-plants.yaml");

  @Option(
      names = "--learners",
      split = ",",
      paramLabel = "METHOD:R",
      description = "Each method, with its number of past batches. Default: hybrid:3,dbn:15.")
  private List<String> learners = List.of("hybrid:3", "dbn:15");

  @Option(names = "--plants", paramLabel = "N", description = "Default: 30.")
  private int plants = 30;

  @Option(
      names = "--trials",
      paramLabel = "N",
      description = "Fresh batches on each plant. Default: 40.")
  private int trials = 40;

  @Option(names = "--seed", paramLabel = "N", description = "The first seed. Default: 1000.")
  private long seed = 1000;

  @Option(names = "--json", description = "Print JSON, with every plant, in place of the table.")
  private boolean json;

  @Override
  public void run() {
    var comparison =
        new UnknownPlants(
            new PlantFamily(study),
            seed,
            FlagRange.whole("--plants", plants, 1, StudyCommand.MAX_COUNT),
            FlagRange.whole("--trials", trials, 1, StudyCommand.MAX_COUNT));
    List<ShareOfOptimum> shares = comparison.compare(StudyCommand.learners(learners), progress());
    if (json) {
      out().print(Json.pretty(shares));
      return;
    }
    var table =
        new TextTable(
            "Fed by",
            "profit",
            "share",
            "std. error",
            "worst plant",
            "(seed)",
            "limit broken",
            "in 90% forecast");
    for (ShareOfOptimum s : shares) {
      table.row(
          s.name(),
          fixed(s.profit(), 1),
          percent(s.share(), 1),
          percent(s.shareError(), 1),
          percent(s.worstShare(), 1),
          "" + s.worstPlant(),
          percent(s.breaches(), 0),
          percent(s.coverage(), 0));
    }
    table.print(out());
  }
}
