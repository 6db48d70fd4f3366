package org.feedpilot.agent.journal;

import static org.feedpilot.agent.control.Mode.AUTOMATIC;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.trend.BatchSummary;
import org.feedpilot.agent.journal.trend.SeriesAccumulator.Thinning;
import org.feedpilot.agent.journal.trend.TrendReader;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.cli.simulation.TemporaryFolder;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The size and speed of a year's journal, beside a journal of one batch. The year is made of copies
 * of that batch: the newest whole, as many as fill the limit, and the rest as thinning leaves them.
 */
@Command(name = "journal-year", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class JournalYear implements Callable<Integer> {
  private static final String FIRST = "BR1";

  @Option(names = "--process", description = "The process file.")
  private Path processFile = Path.of("config/yarrowia.yaml");

  @Option(names = "--reactors", description = "How many, each in batch after batch.")
  private int reactorCount = 8;

  @Option(names = "--days", description = "The time that the journal covers.")
  private int days = 365;

  private JournalYear() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new JournalYear()).execute(args));
  }

  @Override
  public Integer call() throws IOException, SQLException, InterruptedException {
    List<ReactorConfig> reactors = reactors();
    try (TemporaryFolder folder = TemporaryFolder.create("feedpilot-year")) {
      Path one = folder.path().resolve("one");
      Path year = folder.path().resolve("year");
      build(one, year, reactors);
      compare(one, year, reactors);
      thin(year);
    }
    return 0;
  }

  private List<ReactorConfig> reactors() {
    Bioprocess process = ProcessFile.read(processFile);
    Policy policy =
        Training.train(
            process, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
    Optional<NamedPolicy> named = Optional.of(NamedPolicy.parse("v1", PolicyFile.text(policy)));
    ControllerSettings settings = ControllerSettings.parse("{}", process);
    List<ReactorConfig> reactors = new ArrayList<>();
    for (int i = 1; i <= reactorCount; i++) {
      reactors.add(
          new ReactorConfig(
              "BR" + i, process, named, AUTOMATIC, false, settings, List.of(), Optional.empty()));
    }
    return reactors;
  }

  private void build(Path one, Path year, List<ReactorConfig> reactors)
      throws IOException, SQLException {
    ReactorConfig first = reactors.get(0);
    String policyHash = first.policy().orElseThrow().hash();
    List<Entry> batch = DenseBatch.record(first);
    try (var copier = new BatchCopier(one, batch, policyHash)) {
      copier.addWhole(List.of(FIRST));
    }
    Entry summary =
        summary(new JournalReader(one).latest(FIRST).orElseThrow(), first.process(), batch);
    print(
        "One batch: %d entries, %.3f GB. Its summary: %.2f MB.",
        batch.size(), gigabytes(one), summary.body().length() / 1e6);

    List<String> names = reactors.stream().map(ReactorConfig::name).toList();
    int rounds = (int) Math.ceil(days * 24 / first.process().grid().end());
    int whole = (int) Math.ceil(JournalLimits.DEFAULT.maxBytes() / 1e9 / gigabytes(one));
    try (var copier = new BatchCopier(year, batch, policyHash)) {
      for (int later = rounds - 1; later >= 0; later--) {
        int wholeNow = Math.max(later == 0 ? names.size() : 0, whole - later * names.size());
        wholeNow = Math.min(wholeNow, names.size());
        for (String name : names.subList(wholeNow, names.size())) {
          copier.addThinned(name, summary);
        }
        copier.addWhole(names.subList(0, wholeNow));
      }
    }
    print(
        "The year: %d batches, %d whole, %.3f GB.", rounds * names.size(), whole, gigabytes(year));
  }

  private static Entry summary(BatchRecord record, Bioprocess process, List<Entry> batch) {
    var forTraining = new TrendReader(record, process, Thinning.EVEN);
    var forPlots = new TrendReader(record, process, Thinning.COARSE_EXTREMES);
    Set<String> kinds = Set.of(Entry.INPUTS, Entry.DECISION, Entry.END);
    batch.stream()
        .filter(entry -> kinds.contains(entry.kind()))
        .forEach(((Consumer<Entry>) forTraining::accept).andThen(forPlots::accept));
    return BatchSummary.of(forTraining.trend(), forPlots.trend()).entry(record);
  }

  private static void compare(Path one, Path year, List<ReactorConfig> reactors) {
    var table = new Timings(one, year);
    print("%-40s %12s %12s %6s", "Median, ms", "One batch", "The year", "Ratio");
    table.row("Start and stop between batches", 21, store -> start(store, reactors));
    table.row("Replay, as at a start in mid-batch", 3, on(h -> h.replay(latest(h))));
    table.row("Trend of the latest batch", 3, on(h -> h.incrementalTrend(latest(h)).trend()));
    table.row(
        "Trend of the oldest batch",
        3,
        on(h -> h.incrementalTrend(h.batches(FIRST).get(0)).trend()));
    table.row("The latest batch's record", 21, on(JournalYear::latest));
    table.row("The 20 latest events", 21, on(h -> h.events(FIRST, 20)));
  }

  private static void start(Path store, List<ReactorConfig> reactors) {
    Agent.open(
            new AgentFile(store, store, Map.of(), reactors, Optional.empty(), Optional.empty(), ""))
        .close();
  }

  private static BatchRecord latest(JournalReader history) {
    return history.latest(FIRST).orElseThrow();
  }

  private static Consumer<Path> on(Consumer<JournalReader> query) {
    return store -> query.accept(new JournalReader(store));
  }

  private record Timings(Path one, Path year) {
    /** The two journals alternate, so that other load on the machine falls on both. */
    void row(String name, int repeats, Consumer<Path> work) {
      double[][] millis = new double[2][repeats];
      for (int i = 0; i < 2 * repeats; i++) {
        long began = System.nanoTime();
        work.accept(i % 2 == 0 ? one : year);
        millis[i % 2][i / 2] = (System.nanoTime() - began) / 1e6;
      }
      Arrays.sort(millis[0]);
      Arrays.sort(millis[1]);
      double small = millis[0][repeats / 2];
      double large = millis[1][repeats / 2];
      print("%-40s %12.1f %12.1f %6.2f", name, small, large, large / small);
    }
  }

  /** The year is built a little over its limit, so the real retention has work to do. */
  private static void thin(Path year) throws SQLException, InterruptedException {
    var history = new JournalReader(year);
    String count = "SELECT count(*) FROM entry INDEXED BY entry_by_reactor WHERE kind = 'summary'";
    long before = history.query(index -> index.database().number(count));
    long began = System.nanoTime();
    try (var journal = Journal.open(year, "", Clock.systemUTC())) {
      new Retention(journal, history, JournalLimits.DEFAULT.maxBytes()).enforce();
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    long after = history.query(index -> index.database().number(count));
    long used = history.query(index -> index.database().usedBytes());
    print(
        "Retention thinned %d more in %.0f s: %.3f GB in use, in a file of %.3f GB.",
        after - before, seconds, used / 1e9, gigabytes(year));
  }

  private static double gigabytes(Path store) {
    return store.resolve(Database.FILE).toFile().length() / 1e9;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
