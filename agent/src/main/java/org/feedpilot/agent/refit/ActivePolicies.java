package org.feedpilot.agent.refit;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.PolicyChooser;
import org.feedpilot.engine.document.InputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The policy that each reactor's next batch gets. A change takes effect once it is journalled. */
final class ActivePolicies implements PolicyChooser {
  private static final Logger LOG = LoggerFactory.getLogger(ActivePolicies.class);

  private final Agent agent;
  private final Map<String, Optional<NamedPolicy>> active = new ConcurrentHashMap<>();

  /** The ledger counts these too, but one that cannot be written must not flood the journal. */
  private final Map<String, Integer> journalled = new HashMap<>();

  ActivePolicies(Agent agent) {
    this.agent = agent;
  }

  @Override
  public Optional<NamedPolicy> choose(ReactorConfig reactor) {
    return active.getOrDefault(reactor.name(), reactor.policy());
  }

  /** Journals what is new in a ledger, and then adopts its active version. */
  synchronized void synchronise(PolicyVersionStore versions) {
    markJournalled(versions, adopt(versions));
  }

  /** Another member may have changed the reactor's ledger. */
  synchronized void forget(String reactor) {
    active.remove(reactor);
    journalled.remove(reactor);
  }

  /**
   * Sends a fleet the versions that a member needs, if it has not read the topic from its start.
   */
  void shareAgain(PolicyVersionStore versions) {
    if (versions.exists()) {
      Ledger ledger = versions.ledger();
      var wanted =
          Stream.concat(Stream.of(ledger.active(), ledger.newest()), ledger.previous().stream());
      var unused =
          agent.share(
              versions.reactor().name(), new PolicyMirror(versions).entries(ledger, wanted));
    }
  }

  /** The same for the caller that made a change, which succeeds once it is in the journal. */
  synchronized void applyChange(PolicyVersionStore versions) {
    Ledger ledger = adopt(versions);
    try {
      markJournalled(versions, ledger);
    } catch (InputException | UncheckedIOException e) {
      LOG.debug("The next poll of the store tries again, and reports it", e);
    }
  }

  /** Reports, once, a reactor that has no ledger although its journal shows that it had one. */
  void reportIfLost(PolicyVersionStore versions) {
    String reactor = versions.reactor().name();
    if (agent.history().lastNotedVersion(reactor).filter(name -> !name.isEmpty()).isPresent()) {
      String text =
          versions.file()
              + " is missing with its policy versions, so the agent file's policy is used."
              + " To have them back, stop the agent and restore that folder from a backup.";
      LOG.warn(text);
      agent.reportLoss(reactor, "policies", text);
      var what = Map.of("act", "ledger_lost", "version", "", "text", text);
      var unused = agent.note(reactor, "the agent", "The store has failed.", what);
    }
  }

  private Ledger adopt(PolicyVersionStore versions) {
    Ledger ledger = versions.ledger();
    String reactor = versions.reactor().name();
    Optional<NamedPolicy> policy = versions.usablePolicy(ledger.active());
    int done = Math.max(ledger.journalled(), journalled.getOrDefault(reactor, 0));
    for (int i = done; i < ledger.events().size(); i++) {
      Ledger.LedgerEvent event = ledger.events().get(i);
      journal(versions, event, ledger.journalledTo(i + 1));
      journalled.put(reactor, i + 1);
    }
    active.put(reactor, policy);
    return ledger;
  }

  private static void markJournalled(PolicyVersionStore versions, Ledger ledger) {
    if (ledger.journalled() < ledger.events().size() || versions.hasUnjournalled()) {
      versions.change(present -> present.journalledTo(ledger.events().size()));
    }
  }

  private void journal(PolicyVersionStore versions, Ledger.LedgerEvent event, Ledger after) {
    String reactor = versions.reactor().name();
    PolicyVersion version = after.version(event.version());
    var what = new LinkedHashMap<String, Object>();
    what.put("act", JsonValues.label(event.kind()));
    what.put("version", version.name());
    version.sha256().ifPresent(hash -> what.put("sha256", hash));
    what.put("at", event.time().toString());
    what.put("text", text(event, version));
    try {
      if (agent.file().shares(reactor)) {
        List<Entry> entries =
            new PolicyMirror(versions).entries(after, Stream.of(version, after.active()));
        entries.add(Recorder.note(reactor, event.who(), event.why(), what));
        agent.share(reactor, entries).get(60, SECONDS);
      } else {
        agent.noteOrDiscard(reactor, event.who(), event.why(), what).get(60, SECONDS);
      }
    } catch (ExecutionException | TimeoutException e) {
      throw new RecordPendingException(
          "The journal cannot record this change. It takes effect once the journal can.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("The agent is stopping.", e);
    }
  }

  private static String text(Ledger.LedgerEvent event, PolicyVersion version) {
    return switch (event.kind()) {
      case CONFIGURED -> "Took " + version.name() + " from the agent file.";
      case PROMOTED -> "Promoted " + version.name() + " for the next batch.";
      case ROLLED_BACK -> "Rolled back to " + version.name() + " for the next batch.";
      case REFITTED -> {
        var text = new StringJoiner(" ").add("A refit made " + version.name() + ".");
        version.promotionCheck().ifPresent(check -> text.add(check.summary()));
        version.notes().forEach(text::add);
        yield text.toString();
      }
    };
  }
}
