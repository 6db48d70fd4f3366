package org.feedpilot.agent.refit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;

/** The parent's side of one refit: writes the job, runs the trainer, and stores the new version. */
record RefitRunner(
    PolicyVersions policies, PolicyVersionStore versions, Isolation isolation, Progress progress) {
  private static final String RULE = "the promotion rule";

  /** A refit that is not {@code forced} is skipped if it would only repeat the last. */
  RefitResult refit(String who, String why, boolean forced) {
    versions.requireRunsHere();
    return StoreFolders.withLock(
        policies.root(),
        ".refit.lock",
        () -> {
          Path folder = StoreFolders.emptied(policies.root().resolve(".work"));
          try {
            Ledger ledger = versions.ledger();
            writeJob(folder, ledger, forced);
            return train(folder).orElseGet(() -> collect(folder, ledger.active(), who, why));
          } finally {
            StoreFolders.emptied(folder);
          }
        });
  }

  private void writeJob(Path folder, Ledger ledger, boolean forced) {
    RefitSettings settings = versions.settings();
    versions
        .usablePolicy(ledger.active())
        .ifPresent(active -> Documents.write(folder.resolve(Trainer.ACTIVE), active.text()));
    Path newest = versions.folder(ledger.newest().number()).resolve(PolicyVersionStore.POLICY);
    new TrainingJob(
            policies.store(),
            versions.reactor().name(),
            versions.reactor().process(),
            settings.past(),
            settings.training(),
            settings.maxBatches(),
            settings.followChanges(),
            ledger.active().changes(),
            settings.draws(),
            forced ? Optional.empty() : Optional.of(newest))
        .write(folder);
  }

  private Optional<RefitResult> train(Path folder) throws IOException, InterruptedException {
    if (isolation == Isolation.CHILD_PROCESS) {
      return new TrainerProcess(progress).run(folder, versions.settings());
    }
    Trainer.run(folder, progress);
    return Optional.empty();
  }

  private RefitResult collect(Path folder, PolicyVersion incumbent, String who, String why) {
    Node result = Node.readJson(folder.resolve(Trainer.RESULT));
    for (RefitOutcome outcome : List.of(RefitOutcome.SKIPPED, RefitOutcome.FAILED)) {
      if (result.find(outcome.label()).isPresent()) {
        return new RefitResult(outcome, result.get(outcome.label()).text());
      }
    }
    RefitSettings settings = versions.settings();
    PolicyVersion trained = PolicyVersion.read(result);
    PolicyComparison comparison = trained.promotionCheck().orElseThrow().comparison();
    PromotionCheck check =
        settings.rule().check(incumbent.name(), comparison, versions.reactor().process());
    PolicyVersionStore.LedgerUpdate addVersion =
        before -> {
          int number = before.versions().size();
          PolicyVersion version = trained.registered(number, before.freeName("v" + number), check);
          Path target = versions.newFolder(version.number());
          for (String name : List.of(PolicyVersionStore.POLICY, PolicyVersionStore.BATCHES)) {
            Files.move(folder.resolve(name), target.resolve(name));
          }
          Ledger ledger = before.with(version).with(Ledger.EventKind.REFITTED, version, who, why);
          // If a person chose another version meanwhile, the check does not apply to that one.
          boolean unchanged = before.active().number() == incumbent.number();
          return settings.automatic() && unchanged && check.objections().isEmpty()
              ? ledger.with(Ledger.EventKind.PROMOTED, version, RULE, check.summary())
              : ledger;
        };
    Ledger after = policies.change(versions, addVersion);
    PolicyVersion made = after.newest();
    boolean promoted = after.status(made) == Ledger.VersionStatus.ACTIVE;
    String text =
        made.name() + (promoted ? " is promoted. " : " is a candidate. ") + check.summary();
    return new RefitResult(
        promoted ? RefitOutcome.PROMOTED : RefitOutcome.CANDIDATE, text, Optional.of(made));
  }
}
