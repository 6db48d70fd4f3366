package org.feedpilot.cli.operation;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.refit.Ledger;
import org.feedpilot.agent.refit.PolicyVersion;
import org.feedpilot.agent.refit.PolicyVersions;
import org.feedpilot.agent.refit.PromotionCheck;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.cli.terminal.TextTable;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Progress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "policy", description = "List, refit, compare, promote and roll back policies.")
public final class PolicyCommand extends Subcommand {

  static final class ReactorOptions {
    @Option(names = "--config", required = true, paramLabel = "FILE", description = "Agent file.")
    private Path config;

    @Option(names = "--reactor", paramLabel = "NAME", description = "Needed if it has several.")
    private @Nullable String reactor;

    private @Nullable PolicyVersions policies;

    PolicyVersions policies() {
      if (policies == null) {
        policies = PolicyVersions.of(config);
      }
      return policies;
    }

    List<String> reactors() {
      return reactor == null ? policies().reactors() : List.of(reactor);
    }

    String reactor() {
      if (reactors().size() > 1) {
        throw new InputException(config + " has several reactors. Choose one with --reactor.");
      }
      return reactors().get(0);
    }
  }

  static final class AuditOptions {
    @Option(names = "--who", paramLabel = "NAME", description = "Default: your login name.")
    private String who = System.getProperty("user.name");

    @Option(names = "--why", required = true, paramLabel = "TEXT", description = "The reason.")
    private String why;
  }

  @Command(description = "List the versions.")
  void list(@Mixin ReactorOptions target) {
    var table =
        new TextTable(
            "reactor", "version", "status", "created", "method", "batches", "gain", "over",
            "worse");
    List<String> lines = new ArrayList<>();
    for (String reactor : target.reactors()) {
      Ledger ledger = target.policies().ledger(reactor);
      for (PolicyVersion version : ledger.versions()) {
        Optional<PolicyComparison> comparison =
            version.promotionCheck().map(PromotionCheck::comparison);
        table.row(
            reactor,
            Documents.printable(version.name()),
            JsonValues.label(ledger.status(version)),
            version.created().toString(),
            version.method(),
            Integer.toString(version.batches().size()),
            TextTable.figure(comparison.map(PolicyComparison::gain).orElse(Double.NaN)),
            Documents.printable(version.promotionCheck().map(PromotionCheck::against).orElse("-")),
            TextTable.percent(comparison.map(PolicyComparison::chanceWorse).orElse(Double.NaN), 0));
      }
      Stream.of(ledger.active(), ledger.newest())
          .flatMap(version -> verdict(version).stream())
          .distinct()
          .forEach(text -> lines.add(reactor + ": " + text));
      Ledger.LedgerEvent event = ledger.activation(ledger.active()).orElseThrow();
      String who = Documents.printable(event.who());
      String chosen = Documents.printable(event.version()) + " was chosen by " + who;
      lines.add(reactor + ": " + chosen + ": " + Documents.printable(event.why()));
    }
    table.print(out());
    out().println();
    lines.forEach(out()::println);
  }

  @Command(description = "Simulate two versions on the same draws of the newer one's posterior.")
  void compare(
      @Mixin ReactorOptions target,
      @Parameters(arity = "0..1", paramLabel = "VERSION", description = "Default: the newest.")
          Optional<String> challenger,
      @Option(names = "--against", paramLabel = "VERSION", description = "Default: the active one.")
          Optional<String> incumbent) {
    String reactor = target.reactor();
    Ledger ledger = target.policies().ledger(reactor);
    if (ledger.versions().size() == 1) {
      throw new InputException(reactor + " has one version. Make another with 'policy refit'.");
    }
    PolicyVersion version = challenger.map(ledger::version).orElse(ledger.newest());
    PolicyVersion baseline =
        ledger.status(version) == Ledger.VersionStatus.ACTIVE
            ? ledger.previous().orElse(version)
            : ledger.active();
    print(
        version,
        target.policies().compare(reactor, version.name(), incumbent.orElse(baseline.name())));
  }

  @Command(description = "Activate a version from the next batch on.")
  void promote(
      @Mixin ReactorOptions target,
      @Mixin AuditOptions audit,
      @Parameters(paramLabel = "VERSION", description = "A name from the list.") String version) {
    String reactor = target.reactor();
    announce(reactor, target.policies().promote(reactor, version, audit.who, audit.why));
  }

  @Command(description = "Undo the latest promotion.")
  void rollback(@Mixin ReactorOptions target, @Mixin AuditOptions audit) {
    String reactor = target.reactor();
    announce(reactor, target.policies().rollBack(reactor, audit.who, audit.why));
  }

  @Command(description = "Train a candidate on the finished batches. Exits with 1 if none is made.")
  int refit(
      @Mixin ReactorOptions target,
      @Option(names = "--who", paramLabel = "NAME", description = "Default: your login name.")
          Optional<String> who,
      @Option(names = "--why", paramLabel = "TEXT", description = "The reason.")
          Optional<String> why) {
    String reactor = target.reactor();
    String user = who.orElse(System.getProperty("user.name"));
    String reason = why.orElse("Asked for on the command line.");
    Progress phases = (phase, done, total) -> err().println(phase);
    RefitResult refit = target.policies().refit(reactor, user, reason, phases);
    if (refit.version().isEmpty()) {
      err().println("feedpilot: " + refit.text());
      return ExitCode.SOFTWARE;
    }
    PolicyVersion version = refit.version().get();
    print(version, version.promotionCheck().orElseThrow());
    if (refit.outcome() == RefitResult.RefitOutcome.PROMOTED) {
      announce(reactor, version);
    } else {
      out()
          .println(version.name() + " is a candidate. 'feedpilot policy promote' makes it active.");
    }
    return ExitCode.OK;
  }

  @Command(
      description = "Train a version again from its data and seed. Exits with 1 if it differs.")
  int rebuild(
      @Mixin ReactorOptions target,
      @Parameters(paramLabel = "VERSION", description = "A name from the list.") String version) {
    boolean same = target.policies().rebuild(target.reactor(), version, progress());
    String result =
        same ? "the same bytes." : "other bytes. Use the release and platform that made it.";
    out().println(version + " rebuilds to " + result);
    return same ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private void print(PolicyVersion version, PromotionCheck check) {
    PolicyComparison.Side challenger = check.comparison().challenger();
    PolicyComparison.Side incumbent = check.comparison().incumbent();
    var table =
        new TextTable(
            challenger.rewards().length + " draws",
            Documents.printable(version.name()),
            Documents.printable(check.against()));
    table.row(
        "mean reward", TextTable.figure(challenger.mean()), TextTable.figure(incumbent.mean()));
    for (var breach : challenger.breaches().entrySet()) {
      table.row(
          breach.getKey() + " beyond its limits",
          TextTable.percent(breach.getValue(), 1),
          TextTable.percent(incumbent.breaches().getOrDefault(breach.getKey(), Double.NaN), 1));
    }
    table.print(out());
    out().println();
    out().println(check.summary());
    out().println(check.objections().isEmpty() ? "It meets the rule." : "It fails the rule.");
    check.objections().forEach(out()::println);
    version.notes().forEach(out()::println);
    verdict(version).ifPresent(out()::println);
  }

  private static Optional<String> verdict(PolicyVersion version) {
    return version
        .verdict()
        .map(verdict -> Documents.printable(version.name()) + ", as trained. " + verdict.text());
  }

  private void announce(String reactor, PolicyVersion version) {
    String name = Documents.printable(version.name());
    out().println(reactor + " gets " + name + " from its next batch.");
  }
}
