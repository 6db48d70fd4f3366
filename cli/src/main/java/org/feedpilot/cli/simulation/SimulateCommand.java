package org.feedpilot.cli.simulation;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.sandbox.simulation.Culture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    sortOptions = false,
    description = "Simulate batches and print them as a batch table. Profits go to stderr.")
public final class SimulateCommand extends Subcommand implements Runnable {

  @Mixin private ProcessOption processOption;

  @ArgGroup(multiplicity = "1")
  private FeedSource feeding;

  @Option(
      names = "--batches",
      paramLabel = "N",
      description = "How many batches to run of each feeding (default: 1).")
  private int count = 1;

  @Option(
      names = "--truth",
      description = "Print the true states, unmeasured ones too, in place of the readings.")
  private boolean truth;

  @Mixin private VariationOptions noise;

  static final class FeedSource {
    @Option(
        names = "--feed",
        paramLabel = "TABLE",
        description = "Feed as each batch of this table was fed. It needs only time and actions.")
    private @Nullable Path table;

    @Option(names = "--policy", paramLabel = "POLICY", description = "Feed as this policy decides.")
    private @Nullable Path policy;

    @Option(names = "--recipe", description = "Feed by the process file's recipe.")
    private boolean recipe;
  }

  /** One way to feed a culture, and the table's batch that it follows, if any. */
  private record Feeding(Function<Culture, SimulatedBatch> run, @Nullable Batch table) {
    Map<String, Series> conditions() {
      return table == null ? Map.of() : table.conditions();
    }

    /** A simulated batch, with the table's conditions and with its doses at their own times. */
    Batch recorded(Batch simulated, Grid grid) {
      if (table == null) {
        return simulated;
      }
      List<Series> actions = new ArrayList<>(simulated.actions());
      for (int j : table.doses()) {
        actions.set(j, table.actions().get(j).between(0, grid.end()));
      }
      return simulated.withActions(actions).withConditions(table.conditions());
    }
  }

  @Override
  public void run() {
    FlagRange.whole("--batches", count, 1, 10_000);
    Bioprocess process = processOption.process();
    var batches = new ArrayList<Batch>();
    for (var feed : feedings(process).entrySet()) {
      String name = feed.getKey();
      for (int number = 1; number <= count; number++) {
        long seed = Seeds.stream(noise.seed, batches.size()).nextLong();
        Feeding how = feed.getValue();
        SimulatedBatch run =
            how.run().apply(new Culture(process.under(how.conditions()), noise.variation(), seed));
        String id = count == 1 ? name : name + "-" + number;
        double[][] shown = truth ? run.states() : run.readings();
        batches.add(how.recorded(Batch.of(id, process, shown, run.actions()), process.grid()));
        err().println(Documents.printable(id) + ": profit " + Numbers.text(run.reward(), 6));
      }
    }
    out().print(BatchTable.text(process, batches));
  }

  private Map<String, Feeding> feedings(Bioprocess process) {
    if (feeding.recipe) {
      if (!process.hasRecipe()) {
        throw new InputException(
            processOption.file()
                + " lacks a recipe. Give each action one, or use --feed or --policy.");
      }
      return Map.of(
          "recipe", new Feeding(culture -> ClosedLoop.run(culture, process.recipe()), null));
    }
    if (feeding.policy != null) {
      Policy policy = PolicyFile.read(feeding.policy, process);
      return Map.of("policy", new Feeding(culture -> ClosedLoop.run(culture, policy), null));
    }
    List<Batch> tables =
        BatchFiles.readFeeds(process, requireNonNull(feeding.table), err()::println);
    var feedings = new LinkedHashMap<String, Feeding>();
    tables.forEach(fed -> feedings.put(fed.id(), new Feeding(culture -> culture.replay(fed), fed)));
    return feedings;
  }
}
