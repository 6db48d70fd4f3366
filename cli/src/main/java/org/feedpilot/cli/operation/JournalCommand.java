package org.feedpilot.cli.operation;

import static java.time.temporal.ChronoUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.journal.Backup;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.IntegrityCheck;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.document.Spelling;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "journal",
    description = "List, verify, export, replay and back up what the agent recorded.")
public final class JournalCommand extends Subcommand {
  private static final String LINE = "%-12s %-20s %-20s %-12s %8s  %s%n";
  private static final String OLDER_RULES =
      "This batch ran under an earlier release, whose rules for the guard and for setpoints have since been corrected. That is why it replays differently, if 'journal verify' passes.";

  static final class StoreOptions {
    @Option(names = "--config", paramLabel = "FILE", description = "Agent file.")
    private @Nullable Path config;

    @Option(names = "--store", paramLabel = "DIR", description = "The store, in place of a file.")
    private @Nullable Path store;

    JournalReader history() {
      return new JournalReader(store());
    }

    Path store() {
      if (config != null && store == null) {
        return AgentFile.storeOf(config);
      } else if (store != null && config == null) {
        return store;
      }
      throw new InputException("Give either --config FILE or --store DIR.");
    }
  }

  static final class BatchFilter {
    @Option(names = "--reactor", paramLabel = "NAME", description = "Only this reactor.")
    private @Nullable String reactor;

    @Option(names = "--batch", paramLabel = "ID", description = "Only this batch.")
    private @Nullable String batch;

    List<BatchRecord> from(JournalReader history) {
      List<BatchRecord> all =
          matching("reactor", reactor, history.reactors()).stream()
              .flatMap(name -> history.batches(name).stream())
              .toList();
      Set<String> ids =
          Set.copyOf(matching("batch", batch, all.stream().map(BatchRecord::batch).toList()));
      return all.stream().filter(record -> ids.contains(record.batch())).toList();
    }

    private static List<String> matching(String what, @Nullable String wanted, List<String> known) {
      if (wanted != null && !known.contains(wanted)) {
        String hint = known.isEmpty() ? "" : " " + Spelling.hint(wanted, known);
        throw new InputException(
            "The journal has no " + what + " " + Documents.quote(wanted) + "." + hint);
      }
      return wanted == null ? known : List.of(wanted);
    }
  }

  @Command(description = "List the batches.")
  void list(@Mixin StoreOptions source, @Mixin BatchFilter filter) {
    JournalReader history = source.history();
    List<BatchRecord> batches = filter.from(history);
    out().printf(Locale.ROOT, LINE, "reactor", "batch", "began", "outcome", "profit", "policy");
    for (BatchRecord batch : batches) {
      double profit = batch.isComplete() ? history.decisionTrend(batch).profit() : Double.NaN;
      out()
          .printf(
              Locale.ROOT,
              LINE,
              batch.reactor(),
              Documents.printable(batch.batch()),
              batch.began().truncatedTo(SECONDS),
              batch.outcome().map(Outcome::label).orElse("under way"),
              Double.isNaN(profit) ? "" : Numbers.text(profit, 4),
              Documents.printable(
                  batch.policy().orElse("recipe")
                      + batch.excluded().map(why -> " (excluded: " + why + ")").orElse("")));
    }
  }

  @Command(description = "Check the hash chain. Exits with 1 if it is broken.")
  int verify(
      @Mixin StoreOptions source,
      @Option(
              names = "--head",
              paramLabel = "HASH",
              description = "A head hash recorded earlier, which the chain must still contain.")
          Optional<String> head) {
    return report(source.history().verify(head));
  }

  @Command(description = "Copy the journal and the policy versions, and verify the copy.")
  int backup(
      @Mixin StoreOptions source,
      @Option(
              names = "--out",
              required = true,
              paramLabel = "DIR",
              description = "A new or empty folder.")
          Path target) {
    Backup.write(source.store(), target);
    out().println("The backup is in " + target + ".");
    return report(new JournalReader(target).verify(Optional.empty()));
  }

  private int report(IntegrityCheck check) {
    check.faults().forEach(out()::println);
    if (!check.faults().isEmpty()) {
      return ExitCode.SOFTWARE;
    }
    out().println("The chain is whole: " + check.entries() + " entries.");
    if (check.thinnedBatches() > 0) {
      out().println("Batches whose frames were thinned: " + check.thinnedBatches() + ".");
    }
    out().println("Head: " + check.head().hash());
    return ExitCode.OK;
  }

  @Command(description = "Print batches as a batch table, with the feed really applied.")
  void export(@Mixin StoreOptions source, @Mixin BatchFilter filter) {
    JournalReader history = source.history();
    List<BatchRecord> batches = filter.from(history);
    if (batches.isEmpty()) {
      throw new InputException("The journal has no batch yet.");
    }
    List<Trend> outlines = batches.stream().map(history::decisionTrend).toList();
    if (outlines.stream().map(trend -> trend.process().name()).collect(toSet()).size() > 1) {
      throw new InputException("These batches differ in process. Choose --reactor or --batch.");
    }
    List<Batch> table =
        batches.stream().map(batch -> named(history.trend(batch), batches)).toList();
    out().print(BatchTable.text(outlines.get(outlines.size() - 1).process(), table));
  }

  /** Batches that share the plant's id are distinguished by the journal's. */
  private static Batch named(Trend trend, List<BatchRecord> all) {
    Batch batch = trend.forTraining();
    boolean shared = all.stream().filter(other -> other.batch().equals(batch.id())).count() > 1;
    String id = shared ? batch.id() + "." + trend.batch().id() : batch.id();
    return batch.withId(id);
  }

  @Command(
      description = "Recompute decisions from recorded inputs. Exits with 1 on any difference.")
  int replay(@Mixin StoreOptions source, @Mixin BatchFilter filter) {
    JournalReader history = source.history();
    int exit = ExitCode.OK;
    List<BatchRecord> batches = filter.from(history);
    for (BatchRecord batch : batches) {
      String name = batch.reactor() + " " + Documents.printable(batch.batch());
      Optional<String> thinned = history.thinned(batch);
      if (thinned.isPresent() && batches.size() > 1) {
        out().println(name + ": not replayed: " + thinned.get());
        continue;
      }
      Replay replay = history.replay(batch);
      List<String> differences = replay.differences();
      String result =
          differences.isEmpty() ? "all the same" : differences.size() + " differ. The first:";
      out().println(name + ": " + replay.decisions() + " decisions, " + result);
      if (!differences.isEmpty()) {
        out().println(differences.get(0));
        if (replay.hasOlderRules()) {
          out().println(OLDER_RULES);
        }
        exit = ExitCode.SOFTWARE;
      }
    }
    return exit;
  }

  @Command(description = "Print every entry as a line of JSON.")
  void log(
      @Mixin StoreOptions source,
      @Option(names = "--kind", paramLabel = "KIND", description = "Only this kind, e.g. decision.")
          @Nullable List<String> kinds) {
    Consumer<ChainedEntry> print =
        row -> {
          if (kinds == null || kinds.contains(row.entry().kind())) {
            out().println(json(row));
          }
        };
    source.history().rows(print);
  }

  private static String json(ChainedEntry row) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("seq", row.seq());
    fields.put("time", row.time());
    fields.put("reactor", row.entry().reactor());
    fields.put("batch", row.entry().batch());
    fields.put("kind", row.entry().kind());
    fields.put("hash", row.hash());
    if (row.link() != null && !row.link().isEmpty()) {
      fields.put("link", row.link());
    }
    String envelope = Json.line(fields);
    // The body is JSON already, and a line break in JSON is only layout.
    String body = row.entry().body().replace('\n', ' ').strip();
    return envelope.substring(0, envelope.length() - 1) + ",\"body\":" + body + "}";
  }
}
