package org.feedpilot.agent.refit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.refit.RefitResult.Outcome;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.TrainingVerdict;

/** One refit, as its parent sees it: sets the job out, has it done, and shelves what it made. */
record RefitRunner(
    PolicyVersions policies, String reactor, Isolation isolation, Progress progress) {
  private static final String RULE = "the promotion rule";

  /** A refit that is not {@code forced} is skipped if it would only repeat the last. */
  RefitResult refit(String who, String why, boolean forced) {
    PolicyVersionStore shelf = policies.shelf(reactor);
    return StoreFolders.inTurn(
        policies.root(),
        ".refit.lock",
        () -> {
          Path folder = StoreFolders.emptied(policies.root().resolve(".work"));
          try {
            Ledger ledger = shelf.ledger();
            setOut(folder, shelf, ledger, forced);
            return train(folder).orElseGet(() -> collect(folder, ledger.active(), who, why));
          } finally {
            StoreFolders.emptied(folder);
          }
        });
  }

  private void setOut(Path folder, PolicyVersionStore shelf, Ledger ledger, boolean forced) {
    RefitSettings terms = policies.terms(reactor);
    shelf
        .fitting(ledger.active())
        .ifPresent(active -> Documents.write(folder.resolve(Trainer.ACTIVE), active.text()));
    new TrainingJob(
            policies.store(),
            reactor,
            shelf.reactor().process(),
            terms.past(),
            terms.training(),
            terms.mostBatches(),
            terms.followChanges(),
            ledger.active().changes(),
            terms.draws(),
            Optional.of(shelf.folder(ledger.newest().number()).resolve(PolicyVersionStore.POLICY))
                .filter(last -> !forced))
        .write(folder);
  }

  private Optional<RefitResult> train(Path folder) throws IOException, InterruptedException {
    if (isolation == Isolation.CHILD_PROCESS) {
      return new TrainerProcess(progress).run(folder, policies.terms(reactor));
    }
    Trainer.run(folder, progress);
    return Optional.empty();
  }

  private RefitResult collect(Path folder, PolicyVersion incumbent, String who, String why) {
    Node result = Node.readJson(folder.resolve(Trainer.RESULT));
    for (Outcome outcome : List.of(Outcome.SKIPPED, Outcome.FAILED)) {
      if (result.find(outcome.label()).isPresent()) {
        return RefitResult.fruitless(outcome, result.get(outcome.label()).text());
      }
    }
    RefitSettings terms = policies.terms(reactor);
    PolicyVersionStore shelf = policies.shelf(reactor);
    PolicyComparison comparison = PromotionCheck.read(result.get("trial")).comparison();
    PromotionCheck trial =
        terms.rule().judge(incumbent.name(), comparison, shelf.reactor().process());
    Ledger after =
        policies.change(
            reactor,
            before -> {
              PolicyVersion version = version(before, result, trial);
              Path home = shelf.newFolder(version.number());
              for (String name : List.of(PolicyVersionStore.POLICY, PolicyVersionStore.BATCHES)) {
                Files.move(folder.resolve(name), home.resolve(name));
              }
              Ledger ledger = before.with(version).with(Ledger.Kind.REFITTED, version, who, why);
              // If a person chose another version meanwhile, the trial says nothing about that one.
              boolean stands = before.active().number() == incumbent.number();
              return terms.automatic() && stands && trial.objections().isEmpty()
                  ? ledger.with(Ledger.Kind.PROMOTED, version, RULE, trial.summary())
                  : ledger;
            });
    PolicyVersion made = after.newest();
    boolean promoted = after.status(made) == Ledger.Status.ACTIVE;
    String text =
        made.name() + (promoted ? " is promoted. " : " is a candidate. ") + trial.summary();
    return new RefitResult(
        promoted ? Outcome.PROMOTED : Outcome.CANDIDATE, text, Optional.of(made));
  }

  private PolicyVersion version(Ledger ledger, Node result, PromotionCheck trial) {
    int number = ledger.versions().size();
    return new PolicyVersion(
        number,
        ledger.freeName("v" + number),
        StoreCodec.now(),
        PolicyVersion.Origin.REFIT,
        Optional.of(result.get("sha256").text()),
        policies.terms(reactor).training().method().toString(),
        StoreCodec.texts(result.get("batches")),
        StoreCodec.texts(result.get("changes")),
        StoreCodec.texts(result.get("notes")),
        result.find("verdict").map(TrainingVerdict::read),
        Optional.of(trial));
  }
}
