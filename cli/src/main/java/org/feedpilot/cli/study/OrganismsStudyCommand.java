package org.feedpilot.cli.study;

import static org.feedpilot.cli.terminal.TextTable.figure;
import static org.feedpilot.cli.terminal.TextTable.fixed;
import static org.feedpilot.cli.terminal.TextTable.percent;

import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.cli.terminal.TextTable;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.sandbox.study.GainSummary;
import org.feedpilot.sandbox.study.LearningCampaign;
import org.feedpilot.sandbox.study.OrganismFamily;
import org.feedpilot.sandbox.study.OrganismRun;
import org.feedpilot.sandbox.study.OrganismStudy;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "organisms",
    description = "Learn on different organisms, and measure the gain from recipe to optimum.",
    sortOptions = false)
final class OrganismsStudyCommand extends Subcommand implements Runnable {

  private record JsonReport(
      long seed, int trials, List<GainSummary> summary, List<OrganismRun> runs) {}

  @Option(
      names = "--study",
      paramLabel = "FILE",
      description = "Default: Feedpilot's config/studies/organisms.yaml.")
  private Path study = Installation.config("studies/organisms.yaml");

  @Option(
      names = "--learners",
      split = ",",
      paramLabel = "METHOD:R",
      description =
          "Each method, with its number of past batches. Add +design:N for N more that design chooses one by one, +rack:N for all at once, or +policy:N for N fed by the latest policy. Default: balance:8,balance:3.")
  private List<String> learners = List.of("balance:8", "balance:3");

  @Option(
      names = "--histories",
      paramLabel = "N",
      description = "Sets of past batches on each plant. Default: 5.")
  private int histories = 5;

  @Option(
      names = "--trials",
      paramLabel = "N",
      description = "Fresh batches on each plant. Default: 20.")
  private int trials = 20;

  @Option(
      names = "--plants",
      split = ",",
      paramLabel = "NAME",
      description = "Default: all that are not set aside.")
  private List<String> plants = List.of();

  @Option(names = "--aside", description = "Add the plants that are set aside.")
  private boolean aside;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1000.")
  private long seed = 1000;

  @Option(names = "--json", description = "Print JSON, with every run, in place of the table.")
  private boolean json;

  @Override
  public void run() {
    OrganismFamily family = new OrganismFamily(study);
    List<OrganismRun> runs =
        new OrganismStudy(
                names(family).stream().map(name -> family.organism(name, seed)).toList(),
                FlagRange.whole("--histories", histories, 1, StudyCommand.MAX_COUNT),
                FlagRange.whole("--trials", trials, 1, StudyCommand.MAX_COUNT))
            .run(
                learners.stream().map(OrganismsStudyCommand::campaign).distinct().toList(),
                run -> err().println(line(run)));
    List<GainSummary> summary = GainSummary.of(runs);
    if (json) {
      out().print(Json.pretty(new JsonReport(seed, trials, summary, runs)));
    } else {
      table(summary).print(out());
    }
  }

  private static LearningCampaign campaign(String text) {
    Matcher more = Pattern.compile("(.*)\\+(design|rack|policy):(\\d{1,2})").matcher(text);
    return more.matches()
        ? new LearningCampaign(
            StudyCommand.learner(more.group(1)),
            LearningCampaign.Source.valueOf(more.group(2).toUpperCase(Locale.ROOT)),
            Integer.parseInt(more.group(3)))
        : new LearningCampaign(StudyCommand.learner(text));
  }

  private Set<String> names(OrganismFamily family) {
    Set<String> names = new LinkedHashSet<>(plants.isEmpty() ? family.names(false) : plants);
    if (aside) {
      family.names(true).stream().filter(family::isSetAside).forEach(names::add);
    }
    if (names.isEmpty()) {
      throw new InputException("Every plant of " + study + " is set aside. Add --aside.");
    }
    return names;
  }

  private static String line(OrganismRun run) {
    return "%s, %s, history %s: gain %s. Over the recipe it won %s of %s; the verdict said %s to %s."
        .formatted(
            run.plant(),
            run.learner(),
            run.history(),
            fixed(run.gain(), 2),
            figure(run.reward() - run.recipe()),
            figure(run.optimum() - run.recipe()),
            figure(run.low()),
            figure(run.high()));
  }

  private static TextTable table(List<GainSummary> summary) {
    var table =
        new TextTable(
            "Plant",
            "learner",
            "runs",
            "gain",
            "least",
            "share",
            "limit broken",
            "in 90% interval");
    for (GainSummary row : summary) {
      table.row(
          row.plants(),
          row.learner(),
          "" + row.runs(),
          fixed(row.gain(), 2),
          fixed(row.leastGain(), 2),
          percent(row.share(), 1),
          percent(row.breaches(), 0),
          percent(row.coverage(), 0));
    }
    return table;
  }
}
