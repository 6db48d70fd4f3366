package org.feedpilot.agent.refit;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.refit.Ledger.EventKind;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Training;

/**
 * The policy versions of an agent file's reactors. Any thread or process may use them, with or
 * without a running agent. An agent journals each change before a batch can start under it.
 */
public final class PolicyVersions {
  private static final int MAX_TEXT_LENGTH = 2000;

  private final Path store;
  private final Map<String, PolicyVersionStore> stores = new LinkedHashMap<>();
  private final Consumer<PolicyVersionStore> changed;

  /** {@code changed} is called with each store whose ledger this object has changed. */
  PolicyVersions(
      Path store,
      Path folder,
      Optional<Node> section,
      List<ReactorConfig> reactors,
      Consumer<PolicyVersionStore> changed) {
    this.store = store;
    this.changed = changed;
    for (ReactorConfig reactor : reactors) {
      RefitSettings settings = RefitSettings.read(section, reactor, folder);
      stores.put(reactor.name(), new PolicyVersionStore(root(), reactor, settings));
    }
  }

  /** Those of an agent file that has been read. */
  public static PolicyVersions of(AgentFile file) {
    return new PolicyVersions(file.store(), file.folder(), file.refit(), file.reactors(), it -> {});
  }

  /** Those of an agent file, whose connections and secrets are left unread. */
  public static PolicyVersions of(Path agentFile) {
    return new PolicyVersions(
        AgentFile.storeOf(agentFile),
        agentFile.resolveSibling(""),
        Node.read(agentFile).find("refit"),
        AgentFile.reactorsOf(agentFile),
        versions -> {});
  }

  /** In the agent file's order. */
  public List<String> reactors() {
    return List.copyOf(stores.keySet());
  }

  /** The files of past batches that its refits learn from. */
  public List<Path> pastFiles(String reactor) {
    return versionStore(reactor).settings().past();
  }

  public Ledger ledger(String reactor) {
    return versionStore(reactor).ledger();
  }

  /** A version's policy, or none for the recipe. */
  public Optional<NamedPolicy> policy(String reactor, String version) {
    return versionStore(reactor).policy(ledger(reactor).version(version));
  }

  /** Simulates two versions on the newer one's posterior. It takes seconds. */
  public PromotionCheck compare(String reactor, String challenger, String incumbent) {
    PolicyVersionStore versions = versionStore(reactor);
    Ledger ledger = versions.ledger();
    PolicyVersion first = ledger.version(challenger);
    PolicyVersion second = ledger.version(incumbent);
    if (first.number() == second.number()) {
      throw new InputException("That compares " + first.name() + " with itself. Name another.");
    }
    Optional<Policy> one = versions.usablePolicy(first).map(NamedPolicy::policy);
    Optional<Policy> other = versions.usablePolicy(second).map(NamedPolicy::policy);
    Policy reference =
        (first.number() > second.number() ? one.or(() -> other) : other.or(() -> one))
            .orElseThrow();
    Bioprocess process = versions.reactor().process();
    RefitSettings settings = versions.settings();
    PolicyComparison comparison = Trainer.compare(process, reference, one, other, settings.draws());
    return settings.rule().check(incumbent, comparison, process);
  }

  /** Makes a version the one that the reactor's next batch gets. */
  public PolicyVersion promote(String reactor, String version, String who, String why) {
    return activate(reactor, EventKind.PROMOTED, ledger -> ledger.version(version), who, why);
  }

  /** Undoes the latest promotion still in effect, and returns the version that is active again. */
  public PolicyVersion rollBack(String reactor, String who, String why) {
    String none = reactor + " has no promotion to undo.";
    Function<Ledger, PolicyVersion> previous =
        ledger -> ledger.previous().orElseThrow(() -> new InputException(none));
    return activate(reactor, EventKind.ROLLED_BACK, previous, who, why);
  }

  /** Refits in a child process once no other refit of the store is running, and waits for it. */
  public RefitResult refit(String reactor, String who, String why, Progress progress) {
    requireWhoAndWhy(who, why);
    var runner = new RefitRunner(this, versionStore(reactor), Isolation.CHILD_PROCESS, progress);
    return runner.refit(who, why, true);
  }

  /** Trains a version again from its kept data and seed, and returns whether it is identical. */
  public boolean rebuild(String reactor, String name, Progress progress) {
    PolicyVersionStore versions = versionStore(reactor);
    PolicyVersion version = versions.ledger().version(name);
    if (version.origin() != PolicyVersion.Origin.REFIT) {
      throw new InputException(
          name + " came from the agent file, so its data are not here. Use 'feedpilot train'.");
    }
    NamedPolicy kept = versions.policy(version).orElseThrow();
    Provenance provenance = kept.policy().provenance();
    Path data = versions.folder(version.number()).resolve(PolicyVersionStore.BATCHES);
    List<Batch> batches = StoreCodec.batches(data);
    if (!Training.hash(batches).equals(provenance.dataHash())) {
      throw new InputException(data + " has been altered. Restore it from a backup.");
    }
    Bioprocess process = kept.policy().model().process();
    Policy again = Training.train(process, batches, Training.Options.of(provenance), progress);
    return PolicyFile.text(again).equals(kept.text());
  }

  private PolicyVersion activate(
      String reactor,
      EventKind kind,
      Function<Ledger, PolicyVersion> choice,
      String who,
      String why) {
    requireWhoAndWhy(who, why);
    PolicyVersionStore.LedgerUpdate change =
        ledger -> {
          PolicyVersion version = choice.apply(ledger);
          if (version.number() == ledger.active().number()) {
            throw new InputException(version.name() + " is active already.");
          }
          versionStore(reactor).usablePolicy(version);
          return ledger.with(kind, version, who, why);
        };
    return change(versionStore(reactor), change).active();
  }

  Ledger change(PolicyVersionStore versions, PolicyVersionStore.LedgerUpdate change) {
    Ledger ledger = versions.change(change);
    changed.accept(versions);
    return ledger;
  }

  static void requireWhoAndWhy(String who, String why) {
    if (Stream.of(who, why).anyMatch(text -> text.isBlank() || text.length() > MAX_TEXT_LENGTH)) {
      throw new InputException("Say who and why, each in 1 to " + MAX_TEXT_LENGTH + " characters.");
    }
  }

  Path store() {
    return store;
  }

  Path root() {
    return store.resolve("policies");
  }

  PolicyVersionStore versionStore(String reactor) {
    PolicyVersionStore versions = stores.get(reactor);
    if (versions == null) {
      String hint = Spelling.hint(reactor, reactors());
      throw new InputException("There is no reactor " + Documents.quote(reactor) + ". " + hint);
    }
    return versions;
  }
}
