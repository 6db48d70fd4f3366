package org.feedpilot.cli.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.sandbox.published.PublishedStudy;
import org.feedpilot.sandbox.published.PublishedStudy.Selection;
import org.feedpilot.sandbox.published.StudyDesign;
import org.feedpilot.sandbox.published.StudyMethod;
import org.feedpilot.sandbox.published.StudyResults;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "published",
    description = "Reproduce the paper's experiments, and compare the results with its figures.",
    footer = "%nThe whole study takes hours. Try --quick first.",
    sortOptions = false)
final class PublishedStudyCommand extends Subcommand implements Runnable {
  private static final int MAX_COUNT = 100_000;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write CSV files and index.html, with plots, here.")
  private @Nullable Path outFolder;

  @Option(names = "--quick", description = "Few batches and replications, and one kappa.")
  private boolean quick;

  @Option(
      names = "--tables",
      split = ",",
      paramLabel = "NAME",
      description = "Any of policies, model_risk, time and integrated. Default: all.")
  private List<String> tables = List.of();

  @Option(
      names = "--methods",
      split = ",",
      paramLabel = "NAME",
      description =
          "Any of published, point-estimate, dbn, hybrid, balance, ddpg, recipe and lab. Default: each table's own.")
  private List<String> methods = List.of();

  @Option(
      names = "--batches",
      split = ",",
      paramLabel = "R",
      description = "Numbers of training batches.")
  private List<Integer> batches = List.of();

  @Option(
      names = "--kappa",
      split = ",",
      paramLabel = "K",
      description = "Training readings have a noise of 1/K; inf is none.")
  private List<String> kappas = List.of();

  @Option(
      names = "--replications",
      paramLabel = "N",
      description = "Replications of each cell. Default: the study file's.")
  private @Nullable Integer replications;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The first replication's seed. Default: 1000.")
  private long seed = 1000;

  @Option(
      names = "--lab",
      paramLabel = "PATH",
      description = "A file or folder of the lab's batches, whose feeds the method lab replays.")
  private List<Path> lab = List.of();

  @Option(
      names = "--study",
      paramLabel = "FILE",
      description = "Default: Feedpilot's config/studies/published.yaml.")
  private Path file = Installation.config("studies/published.yaml");

  @Override
  public void run() {
    batches.forEach(count -> FlagRange.whole("--batches", count, 1, MAX_COUNT));
    var design =
        new StudyDesign(
            methods.stream().map(StudyMethod::named).toList(),
            batches.stream().distinct().toList(),
            kappas.stream().map(PublishedStudyCommand::kappa).toList(),
            replications == null ? 0 : FlagRange.whole("--replications", replications, 1, 1000));
    var selection = new Selection(tables, design, quick, seed, lab);
    PublishedStudy study = new PublishedStudy(file);
    Path folder = outFolder;
    if (folder != null) {
      prepare(folder);
    }
    StudyResults results = study.run(selection, progress(), err()::println);
    out().print(results.text());
    if (folder == null) {
      err().println("Add --out DIR for CSV files and a page with plots.");
    } else {
      results.files().forEach((name, text) -> Documents.write(folder.resolve(name), text));
      err().println("Wrote " + folder.resolve("index.html") + " and its CSV files.");
    }
  }

  private static void prepare(Path folder) {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new InputException(folder + " cannot be made a folder. Give another with --out.");
    }
    Documents.requireWritable(folder.resolve("index.html"));
  }

  private static double kappa(String text) {
    if (text.equals("inf")) {
      return Double.POSITIVE_INFINITY;
    }
    if (!text.matches("[0-9]+(\\.[0-9]+)?") || Double.parseDouble(text) < 1) {
      throw new InputException(
          "--kappa is " + Documents.quote(text) + ". Give a number from 1 up, or inf.");
    }
    return Double.parseDouble(text);
  }
}
