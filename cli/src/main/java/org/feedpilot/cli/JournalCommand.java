package org.feedpilot.cli;

import static java.time.temporal.ChronoUnit.SECONDS;
import static java.util.stream.Collectors.toSet;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.journal.Backup;
import org.feedpilot.agent.journal.BatchRecord;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.IntegrityCheck;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.Replay;
import org.feedpilot.agent.journal.Trend;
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
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "journal",
    description = "List, verify, export, replay and back up what the agent recorded.")
final class JournalCommand {
  private static final String LINE = "%-12s %-20s %-20s %-12s %8s  %s%n";

  @Spec private CommandSpec spec;

  static final class Place {
    @Option(names = "--config", paramLabel = "FILE", description = "Agent file.")
    private @Nullable Path config;

    @Option(names = "--store", paramLabel = "DIR", description = "Its store, if you have no file.")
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

  static final class Selection {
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
  void list(@Mixin Place place, @Mixin Selection selection) {
    JournalReader history = place.history();
    List<BatchRecord> batches = selection.from(history);
    out().printf(Locale.ROOT, LINE, "reactor", "batch", "began", "outcome", "profit", "policy");
    for (BatchRecord batch : batches) {
      boolean complete = batch.outcome().equals(Optional.of(Outcome.COMPLETE));
      double profit = complete ? history.outline(batch).profit() : Double.NaN;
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
      @Mixin Place place,
      @Option(
              names = "--head",
              paramLabel = "HASH",
              description = "A head that you noted earlier, which the chain must still hold.")
          Optional<String> head) {
    return report(place.history().verify(head));
  }

  @Command(description = "Copy the journal and the policy versions, and verify the copy.")
  int backup(
      @Mixin Place place,
      @Option(
              names = "--out",
              required = true,
              paramLabel = "DIR",
              description = "A new or empty folder.")
          Path target) {
    Backup.write(place.store(), target);
    out().println("The backup is in " + target + ".");
    return report(new JournalReader(target).verify(Optional.empty()));
  }

  private int report(IntegrityCheck audit) {
    audit.faults().forEach(out()::println);
    if (!audit.faults().isEmpty()) {
      return ExitCode.SOFTWARE;
    }
    out().println("The chain is whole: " + audit.entries() + " entries.");
    if (audit.thinnedBatches() > 0) {
      out().println("Batches whose frames were thinned: " + audit.thinnedBatches() + ".");
    }
    out().println("Head: " + audit.head().hash());
    return ExitCode.OK;
  }

  @Command(description = "Print batches as a batch table, with the feed really applied.")
  void export(@Mixin Place place, @Mixin Selection selection) {
    JournalReader history = place.history();
    List<BatchRecord> batches = selection.from(history);
    if (batches.isEmpty()) {
      throw new InputException("The journal has no batch yet.");
    }
    List<Trend> outlines = batches.stream().map(history::outline).toList();
    if (outlines.stream().map(trend -> trend.process().name()).collect(toSet()).size() > 1) {
      throw new InputException("These batches differ in process. Choose --reactor or --batch.");
    }
    List<Batch> table =
        batches.stream().map(batch -> named(history.trend(batch), batches)).toList();
    out().print(BatchTable.text(outlines.get(outlines.size() - 1).process(), table));
  }

  /** Batches that share the plant's id are told apart by the journal's. */
  private static Batch named(Trend trend, List<BatchRecord> all) {
    Batch batch = trend.forTraining();
    boolean shared = all.stream().filter(other -> other.batch().equals(batch.id())).count() > 1;
    String id = shared ? batch.id() + "." + trend.batch().id() : batch.id();
    return new Batch(id, batch.states(), batch.actions());
  }

  @Command(description = "Decide again from the recorded inputs. Exits with 1 on any difference.")
  int replay(@Mixin Place place, @Mixin Selection selection) {
    JournalReader history = place.history();
    int exit = ExitCode.OK;
    List<BatchRecord> batches = selection.from(history);
    for (BatchRecord batch : batches) {
      Optional<String> thinned = history.thinned(batch);
      if (thinned.isPresent() && batches.size() > 1) {
        String name = batch.reactor() + " " + Documents.printable(batch.batch());
        out().println(name + ": not replayed: " + thinned.get());
        continue;
      }
      Replay replay = history.replay(batch);
      List<String> differences = replay.differences();
      out()
          .printf(
              Locale.ROOT,
              "%s %s: %d decisions, %s%n",
              batch.reactor(),
              Documents.printable(batch.batch()),
              replay.decisions(),
              differences.isEmpty() ? "all the same" : differences.size() + " differ. The first:");
      differences.stream().findFirst().ifPresent(out()::println);
      if (!differences.isEmpty() && replay.hasOlderRules()) {
        out()
            .println(
                "This batch ran under an earlier release, whose rules for the guard and for setpoints have since been corrected. That is why it replays differently, if 'journal verify' passes.");
      }
      exit = differences.isEmpty() ? exit : ExitCode.SOFTWARE;
    }
    return exit;
  }

  @Command(description = "Print every entry as a line of JSON.")
  void log(
      @Mixin Place place,
      @Option(names = "--kind", paramLabel = "KIND", description = "Only these, as in decision.")
          @Nullable List<String> kinds) {
    place
        .history()
        .rows(
            row -> {
              if (kinds == null || kinds.contains(row.entry().kind())) {
                out().println(json(row));
              }
            });
  }

  private static String json(ChainedEntry row) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("seq", row.seq());
    fields.put("time", row.time());
    fields.put("reactor", row.entry().reactor());
    fields.put("batch", row.entry().batch());
    fields.put("kind", row.entry().kind());
    fields.put("hash", row.hash());
    Optional.ofNullable(row.link())
        .filter(link -> !link.isEmpty())
        .ifPresent(link -> fields.put("link", link));
    String envelope = Json.line(fields);
    // The body is JSON already, and a line break in JSON is only layout.
    String body = row.entry().body().replace('\n', ' ').strip();
    return envelope.substring(0, envelope.length() - 1) + ",\"body\":" + body + "}";
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
