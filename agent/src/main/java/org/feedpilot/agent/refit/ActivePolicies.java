package org.feedpilot.agent.refit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.PolicyChooser;
import org.feedpilot.engine.document.InputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The policy that each reactor's next batch gets. A change enters it through the journal. */
final class ActivePolicies implements PolicyChooser {
  private static final Logger LOG = LoggerFactory.getLogger(ActivePolicies.class);

  private final Agent agent;
  private final Map<String, Optional<NamedPolicy>> active = new ConcurrentHashMap<>();

  /**
   * The ledger counts these too, but a ledger that cannot be written must not flood the journal.
   */
  private final Map<String, Integer> journalled = new HashMap<>();

  ActivePolicies(Agent agent) {
    this.agent = agent;
  }

  @Override
  public Optional<NamedPolicy> choose(ReactorConfig reactor) {
    return active.getOrDefault(reactor.name(), reactor.policy());
  }

  /** Journals what is new in a ledger, and then takes up its active version. */
  synchronized void catchUp(PolicyVersionStore shelf) {
    markJournalled(shelf, takeUp(shelf));
  }

  /** The same for whoever made a change, which has succeeded once it is in the journal. */
  synchronized void takeUpChange(PolicyVersionStore shelf) {
    Ledger ledger = takeUp(shelf);
    try {
      markJournalled(shelf, ledger);
    } catch (InputException | UncheckedIOException e) {
      LOG.debug("The next look at the store tries again, and tells of it", e);
    }
  }

  /** Tells once of a reactor without a ledger whose journal shows that it had one. */
  void reportIfLost(PolicyVersionStore shelf) {
    String reactor = shelf.reactor().name();
    if (agent.history().lastNotedVersion(reactor).filter(name -> !name.isEmpty()).isPresent()) {
      String text =
          shelf.file()
              + " is missing with its policy versions, so the agent file's policy is used."
              + " To have them back, stop the agent and restore that folder from a backup.";
      LOG.warn(text);
      agent.reportLoss(reactor, "policies", text);
      var what = Map.of("act", "ledger_lost", "version", "", "text", text);
      var unused = agent.note(reactor, "the agent", "The store has failed.", what);
    }
  }

  private Ledger takeUp(PolicyVersionStore shelf) {
    Ledger ledger = shelf.ledger();
    String reactor = shelf.reactor().name();
    Optional<NamedPolicy> policy = shelf.fitting(ledger.active());
    int done = Math.max(ledger.journalled(), journalled.getOrDefault(reactor, 0));
    for (int i = done; i < ledger.acts().size(); i++) {
      Ledger.Act act = ledger.acts().get(i);
      journal(reactor, act, ledger.version(act.version()));
      journalled.put(reactor, i + 1);
    }
    active.put(reactor, policy);
    return ledger;
  }

  private static void markJournalled(PolicyVersionStore shelf, Ledger ledger) {
    if (ledger.journalled() < ledger.acts().size() || shelf.hasNews()) {
      shelf.change(present -> present.journalledTo(ledger.acts().size()));
    }
  }

  private void journal(String reactor, Ledger.Act act, PolicyVersion version) {
    var what = new LinkedHashMap<String, Object>();
    what.put("act", StoreCodec.label(act.kind()));
    what.put("version", version.name());
    version.sha256().ifPresent(hash -> what.put("sha256", hash));
    what.put("at", act.time().toString());
    what.put("text", text(act, version));
    try {
      agent.noteOrDiscard(reactor, act.who(), act.why(), what).get(60, SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw new RecordPendingException(
          "The journal cannot record this change. It takes effect once the journal can.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("The agent is stopping.", e);
    }
  }

  private static String text(Ledger.Act act, PolicyVersion version) {
    return switch (act.kind()) {
      case CONFIGURED -> "Took " + version.name() + " from the agent file.";
      case PROMOTED -> "Promoted " + version.name() + " for the next batch.";
      case ROLLED_BACK -> "Rolled back to " + version.name() + " for the next batch.";
      case REFITTED ->
          Stream.of(
                  Stream.of("A refit made " + version.name() + "."),
                  version.trial().map(PromotionCheck::summary).stream(),
                  version.notes().stream())
              .flatMap(sentences -> sentences)
              .collect(joining(" "));
    };
  }
}
