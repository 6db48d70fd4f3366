package org.feedpilot.agent.refit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.refit.Refit.Outcome;
import org.feedpilot.engine.comparison.Comparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.TrainingVerdict;

/** One refit, as its parent sees it: sets the job out, has it done, and shelves what it made. */
record Workshop(Policies policies, String reactor, Isolation isolation, Progress progress) {
  private static final String RULE = "the promotion rule";

  /** A refit that is not {@code forced} is skipped if it would only repeat the last. */
  Refit refit(String who, String why, boolean forced) {
    Shelf shelf = policies.shelf(reactor);
    return Folders.inTurn(
        policies.root(),
        ".refit.lock",
        () -> {
          Path folder = Folders.emptied(policies.root().resolve(".work"));
          try {
            Ledger ledger = shelf.ledger();
            setOut(folder, shelf, ledger, forced);
            return train(folder).orElseGet(() -> collect(folder, ledger.active(), who, why));
          } finally {
            Folders.emptied(folder);
          }
        });
  }

  private void setOut(Path folder, Shelf shelf, Ledger ledger, boolean forced) {
    Terms terms = policies.terms(reactor);
    shelf
        .fitting(ledger.active())
        .ifPresent(active -> Documents.write(folder.resolve(Trainer.ACTIVE), active.text()));
    new Job(
            policies.store(),
            reactor,
            shelf.reactor().process(),
            terms.past(),
            terms.training(),
            terms.mostBatches(),
            terms.followChanges(),
            ledger.active().changes(),
            terms.draws(),
            Optional.of(shelf.folder(ledger.newest().number()).resolve(Shelf.POLICY))
                .filter(last -> !forced))
        .write(folder);
  }

  private Optional<Refit> train(Path folder) throws IOException, InterruptedException {
    if (isolation == Isolation.CHILD_PROCESS) {
      return new Child(progress).run(folder, policies.terms(reactor));
    }
    Trainer.run(folder, progress);
    return Optional.empty();
  }

  private Refit collect(Path folder, Version incumbent, String who, String why) {
    Node result = Node.readJson(folder.resolve(Trainer.RESULT));
    for (Outcome outcome : List.of(Outcome.SKIPPED, Outcome.FAILED)) {
      if (result.find(outcome.label()).isPresent()) {
        return Refit.fruitless(outcome, result.get(outcome.label()).text());
      }
    }
    Terms terms = policies.terms(reactor);
    Shelf shelf = policies.shelf(reactor);
    Comparison comparison = Trial.read(result.get("trial")).comparison();
    Trial trial = terms.rule().judge(incumbent.name(), comparison, shelf.reactor().process());
    Ledger after =
        policies.change(
            reactor,
            before -> {
              Version version = version(before, result, trial);
              Path home = shelf.newFolder(version.number());
              for (String name : List.of(Shelf.POLICY, Shelf.BATCHES)) {
                Files.move(folder.resolve(name), home.resolve(name));
              }
              Ledger ledger = before.with(version).with(Ledger.Kind.REFITTED, version, who, why);
              // If a person chose another version meanwhile, the trial says nothing about that one.
              boolean stands = before.active().number() == incumbent.number();
              return terms.automatic() && stands && trial.objections().isEmpty()
                  ? ledger.with(Ledger.Kind.PROMOTED, version, RULE, trial.summary())
                  : ledger;
            });
    Version made = after.newest();
    boolean promoted = after.status(made) == Ledger.Status.ACTIVE;
    String text =
        made.name() + (promoted ? " is promoted. " : " is a candidate. ") + trial.summary();
    return new Refit(promoted ? Outcome.PROMOTED : Outcome.CANDIDATE, text, Optional.of(made));
  }

  private Version version(Ledger ledger, Node result, Trial trial) {
    int number = ledger.versions().size();
    return new Version(
        number,
        ledger.freeName("v" + number),
        Stored.now(),
        Version.Origin.REFIT,
        Optional.of(result.get("sha256").text()),
        policies.terms(reactor).training().method().toString(),
        Stored.texts(result.get("batches")),
        Stored.texts(result.get("changes")),
        Stored.texts(result.get("notes")),
        result.find("verdict").map(TrainingVerdict::read),
        Optional.of(trial));
  }
}
