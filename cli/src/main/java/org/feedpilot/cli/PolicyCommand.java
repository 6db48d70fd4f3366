package org.feedpilot.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.agent.refit.Ledger;
import org.feedpilot.agent.refit.PolicyVersion;
import org.feedpilot.agent.refit.PolicyVersions;
import org.feedpilot.agent.refit.PromotionCheck;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "policy", description = "List, refit, compare, promote and roll back policies.")
final class PolicyCommand {
  @Spec private CommandSpec spec;

  static final class Place {
    @Option(names = "--config", required = true, paramLabel = "FILE", description = "Agent file.")
    private Path config;

    @Option(names = "--reactor", paramLabel = "NAME", description = "Needed if it has several.")
    private @Nullable String reactor;

    List<String> among(PolicyVersions policies) {
      return reactor == null ? policies.reactors() : List.of(reactor);
    }

    String one(PolicyVersions policies) {
      if (among(policies).size() > 1) {
        throw new InputException(config + " has several reactors. Choose one with --reactor.");
      }
      return among(policies).get(0);
    }
  }

  static final class Signature {
    @Option(names = "--who", paramLabel = "NAME", description = "Default: your login name.")
    private String who = System.getProperty("user.name");

    @Option(names = "--why", required = true, paramLabel = "TEXT", description = "For the journal.")
    private String why;
  }

  @Command(description = "List the versions.")
  void list(@Mixin Place place) {
    PolicyVersions policies = PolicyVersions.of(place.config);
    var table =
        new TextTable(
            "reactor", "version", "status", "created", "method", "batches", "gain", "over",
            "worse");
    List<String> lines = new ArrayList<>();
    for (String reactor : place.among(policies)) {
      Ledger ledger = policies.ledger(reactor);
      for (PolicyVersion version : ledger.versions()) {
        Optional<PolicyComparison> comparison = version.trial().map(PromotionCheck::comparison);
        table.row(
            reactor,
            Documents.printable(version.name()),
            ledger.status(version).name().toLowerCase(Locale.ROOT),
            version.created().toString(),
            version.method(),
            Integer.toString(version.batches().size()),
            TextTable.figure(comparison.map(PolicyComparison::gain).orElse(Double.NaN)),
            Documents.printable(version.trial().map(PromotionCheck::against).orElse("-")),
            TextTable.percent(comparison.map(PolicyComparison::chanceWorse).orElse(Double.NaN), 0));
      }
      Stream.of(ledger.active(), ledger.newest())
          .flatMap(version -> verdict(version).stream())
          .distinct()
          .forEach(text -> lines.add(reactor + ": " + text));
      Ledger.Act act = ledger.activation(ledger.active()).orElseThrow();
      lines.add(
          "%s: %s was chosen by %s: %s"
              .formatted(
                  reactor,
                  Documents.printable(act.version()),
                  Documents.printable(act.who()),
                  Documents.printable(act.why())));
    }
    table.print(out());
    out().println();
    lines.forEach(out()::println);
  }

  @Command(description = "Rehearse two versions on the same draws of the newer one's posterior.")
  void compare(
      @Mixin Place place,
      @Parameters(arity = "0..1", paramLabel = "VERSION", description = "Default: the newest.")
          Optional<String> challenger,
      @Option(names = "--against", paramLabel = "VERSION", description = "Default: the active one.")
          Optional<String> incumbent) {
    PolicyVersions policies = PolicyVersions.of(place.config);
    String reactor = place.one(policies);
    Ledger ledger = policies.ledger(reactor);
    if (ledger.versions().size() == 1) {
      throw new InputException(reactor + " has one version. Make another with 'policy refit'.");
    }
    PolicyVersion version = challenger.map(ledger::version).orElse(ledger.newest());
    PolicyVersion usual =
        ledger.status(version) == Ledger.Status.ACTIVE
            ? ledger.previous().orElse(version)
            : ledger.active();
    print(version, policies.compare(reactor, version.name(), incumbent.orElse(usual.name())));
  }

  @Command(description = "Give the next batch this version.")
  void promote(
      @Mixin Place place,
      @Mixin Signature signature,
      @Parameters(paramLabel = "VERSION", description = "As the list names it.") String version) {
    PolicyVersions policies = PolicyVersions.of(place.config);
    String reactor = place.one(policies);
    announce(reactor, policies.promote(reactor, version, signature.who, signature.why));
  }

  @Command(description = "Undo the latest promotion.")
  void rollback(@Mixin Place place, @Mixin Signature signature) {
    PolicyVersions policies = PolicyVersions.of(place.config);
    String reactor = place.one(policies);
    announce(reactor, policies.rollBack(reactor, signature.who, signature.why));
  }

  @Command(description = "Train a candidate on the finished batches. Exits with 1 if none is made.")
  int refit(
      @Mixin Place place,
      @Option(names = "--who", paramLabel = "NAME", description = "Default: your login name.")
          Optional<String> who,
      @Option(names = "--why", paramLabel = "TEXT", description = "For the journal.")
          Optional<String> why) {
    PolicyVersions policies = PolicyVersions.of(place.config);
    String reactor = place.one(policies);
    RefitResult refit =
        policies.refit(
            reactor,
            who.orElse(System.getProperty("user.name")),
            why.orElse("Asked for on the command line."),
            (phase, done, total) -> err().println(phase));
    if (refit.version().isEmpty()) {
      err().println("feedpilot: " + refit.text());
      return ExitCode.SOFTWARE;
    }
    PolicyVersion version = refit.version().get();
    print(version, version.trial().orElseThrow());
    if (refit.outcome() == RefitResult.Outcome.PROMOTED) {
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
      @Mixin Place place,
      @Parameters(paramLabel = "VERSION", description = "As the list names it.") String version) {
    PolicyVersions policies = PolicyVersions.of(place.config);
    boolean same = policies.rebuild(place.one(policies), version, new ProgressLines(err()));
    out()
        .println(
            version
                + (same
                    ? " rebuilds to the same bytes."
                    : " rebuilds to other bytes. Use the release and platform that made it."));
    return same ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private void print(PolicyVersion version, PromotionCheck trial) {
    PolicyComparison.Side challenger = trial.comparison().challenger();
    PolicyComparison.Side incumbent = trial.comparison().incumbent();
    var table =
        new TextTable(
            challenger.rewards().length + " draws",
            Documents.printable(version.name()),
            Documents.printable(trial.against()));
    table.row(
        "mean reward", TextTable.figure(challenger.mean()), TextTable.figure(incumbent.mean()));
    challenger
        .breaches()
        .forEach(
            (state, share) ->
                table.row(
                    state + " beyond its limits",
                    TextTable.percent(share, 1),
                    TextTable.percent(incumbent.breaches().getOrDefault(state, Double.NaN), 1)));
    table.print(out());
    out().println();
    out().println(trial.summary());
    out().println(trial.objections().isEmpty() ? "It meets the rule." : "It fails the rule.");
    trial.objections().forEach(out()::println);
    version.notes().forEach(out()::println);
    verdict(version).ifPresent(out()::println);
  }

  private static Optional<String> verdict(PolicyVersion version) {
    return version
        .verdict()
        .map(verdict -> Documents.printable(version.name()) + ", as trained. " + verdict.text());
  }

  private void announce(String reactor, PolicyVersion version) {
    out()
        .println(
            reactor + " gets " + Documents.printable(version.name()) + " from its next batch.");
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }
}
