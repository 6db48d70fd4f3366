package org.feedpilot.agent.refit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;

/**
 * One reactor's part of the store: its ledger, and a numbered folder for each version.
 *
 * <p>A version's files are complete before the ledger names them, and the ledger is replaced in one
 * step, so readers need no lock. Nothing is on disk until the first change.
 */
final class PolicyVersionStore {
  static final String POLICY = "policy.json";
  static final String BATCHES = "batches.json";

  /** Has a file for each reactor with events not yet journalled. No reactor starts with a dot. */
  static final String UNJOURNALLED = ".news";

  /** Has a file for each of a fleet's reactors that this member does not run. */
  static final String ELSEWHERE = ".elsewhere";

  private static final int MAX_POLICY_BYTES = 64 << 20;

  /** Makes the next ledger from the present one. */
  interface LedgerUpdate {
    Ledger apply(Ledger ledger) throws IOException;
  }

  private final Path root;
  private final Path folder;
  private final Path file;
  private final ReactorConfig reactor;
  private final RefitSettings settings;
  private final Instant opened = StoreCodec.now();

  PolicyVersionStore(Path root, ReactorConfig reactor, RefitSettings settings) {
    this.root = root;
    this.folder = root.resolve(reactor.name());
    this.file = folder.resolve("ledger.json");
    this.reactor = reactor;
    this.settings = settings;
  }

  RefitSettings settings() {
    return settings;
  }

  ReactorConfig reactor() {
    return reactor;
  }

  Path file() {
    return file;
  }

  /** Whether the ledger exists. Throws if it is lost, so that its versions are not overwritten. */
  boolean exists() {
    boolean refitted =
        StoreFolders.names(folder).stream().anyMatch(name -> name.matches("[1-9][0-9]*"));
    if (refitted && !Files.exists(file)) {
      throw new InputException(
          file + " is missing. Restore it from a backup, or move its folder away.");
    }
    return Files.exists(file);
  }

  boolean hasUnjournalled() {
    return Files.exists(root.resolve(UNJOURNALLED).resolve(reactor.name()));
  }

  Ledger ledger() {
    String cure =
        "Restore it from a backup, or move its folder away to go on with the agent file's policy.";
    return exists()
        ? StoreCodec.read(file, Ledger.FORMAT, Ledger::read, cure)
        : configured(Ledger.EMPTY, "The reactor starts on it.");
  }

  Path folder(int number) {
    return folder.resolve(Integer.toString(number));
  }

  /** An empty folder for a new version. One that a newer, lost ledger named is set aside. */
  Path newFolder(int number) throws IOException {
    if (!StoreFolders.names(folder(number)).isEmpty()) {
      StoreFolders.setAside(folder(number), "the ledger does not name it");
    }
    return Files.createDirectories(folder(number));
  }

  /**
   * Says, also to commands beside the agent, whether this store is the one that may change the
   * versions.
   */
  void setRunsHere(boolean here) {
    Path marker = root.resolve(ELSEWHERE).resolve(reactor.name());
    try {
      if (here) {
        Files.deleteIfExists(marker);
      } else {
        Files.createDirectories(root.resolve(ELSEWHERE));
        Files.writeString(marker, "");
      }
    } catch (IOException e) {
      throw StoreFolders.unusable(root, e);
    }
  }

  void requireRunsHere() {
    if (Files.exists(root.resolve(ELSEWHERE).resolve(reactor.name()))) {
      throw new InputException(
          reactor.name()
              + " is a fleet's reactor, and this member does not run it. Change its policy on the member that does.");
    }
  }

  <T> T locked(StoreFolders.FileOperation<T> work) {
    return StoreFolders.withLock(root, ".ledger.lock", work);
  }

  Ledger change(LedgerUpdate change) {
    return locked(
        () -> {
          requireRunsHere();
          Ledger before = ledger();
          if (!exists()) {
            write(before);
          }
          return write(change.apply(before));
        });
  }

  /** The caller holds the lock. */
  Ledger write(Ledger after) throws IOException {
    keepConfigured(after);
    Path marker = Files.createDirectories(root.resolve(UNJOURNALLED)).resolve(reactor.name());
    boolean unjournalled = after.journalled() < after.events().size();
    if (unjournalled) {
      Files.writeString(marker, "");
    }
    Files.createDirectories(folder);
    Documents.write(file, after.text());
    if (!unjournalled) {
      Files.deleteIfExists(marker);
    }
    return after;
  }

  /**
   * Activates the agent file's policy if it is another than before, or if the file's process has
   * changed so that the active version cannot feed it.
   */
  void followAgentFile() {
    Ledger ledger = ledger();
    if (!ledger.configured().orElseThrow().sha256().equals(configuredHash())) {
      change(present -> configured(present, "The agent file names another policy than it did."));
    } else if (!fits(ledger.active())) {
      change(present -> configured(present, "The active version no longer fits the process."));
    }
  }

  /** A version's policy, or none for the recipe, whatever the process is now. */
  Optional<NamedPolicy> policy(PolicyVersion version) {
    if (version.sha256().equals(configuredHash())) {
      return reactor
          .policy()
          .map(p -> new NamedPolicy(version.name(), p.policy(), p.text(), p.hash()));
    }
    return version.sha256().map(hash -> NamedPolicy.parse(version.name(), text(version, hash)));
  }

  /** A version's policy, which must be able to feed the present process. */
  Optional<NamedPolicy> usablePolicy(PolicyVersion version) {
    return requireFit(policy(version));
  }

  private Optional<NamedPolicy> requireFit(Optional<NamedPolicy> policy) {
    policy.ifPresent(p -> PolicyFile.requireFit(p.policy(), reactor.process(), p.version()));
    if (policy.isEmpty() && !reactor.process().hasRecipe()) {
      throw new InputException("The process no longer has a recipe. Choose a policy.");
    }
    return policy;
  }

  private boolean fits(PolicyVersion version) {
    Optional<NamedPolicy> policy = policy(version);
    try {
      requireFit(policy);
      return true;
    } catch (InputException e) {
      return false;
    }
  }

  private String text(PolicyVersion version, String hash) {
    Path path = folder(version.number()).resolve(POLICY);
    String text = textOrEmpty(path);
    if (!Documents.sha256(text).equals(hash)) {
      throw new InputException(
          path + " is missing or altered. Restore it from a backup, or promote another version.");
    }
    return text;
  }

  static String textOrEmpty(Path policy) {
    try {
      return Documents.read(policy, MAX_POLICY_BYTES);
    } catch (InputException e) {
      if (Files.exists(policy) && !Files.isReadable(policy)) {
        throw e;
      }
      return "";
    }
  }

  private Optional<String> configuredHash() {
    return reactor.policy().map(NamedPolicy::hash);
  }

  private Ledger configured(Ledger ledger, String why) {
    Optional<PolicyVersion> known =
        ledger.versions().stream().filter(v -> v.sha256().equals(configuredHash())).findFirst();
    PolicyVersion version = known.orElseGet(() -> fromAgentFile(ledger));
    return (known.isPresent() ? ledger : ledger.with(version))
        .with(Ledger.EventKind.CONFIGURED, version, "the agent file", why);
  }

  private PolicyVersion fromAgentFile(Ledger ledger) {
    Optional<Policy> policy = reactor.policy().map(NamedPolicy::policy);
    return new PolicyVersion(
        ledger.versions().size(),
        ledger.freeName(reactor.policy().map(NamedPolicy::version).orElse("recipe")),
        opened,
        PolicyVersion.Origin.AGENT_FILE,
        configuredHash(),
        policy.map(p -> p.provenance().method()).orElse("recipe"),
        policy.map(p -> p.provenance().batches()).orElse(List.of()),
        List.of(),
        policy.map(Policy::notes).orElse(List.of()),
        policy.flatMap(Policy::verdict),
        Optional.empty());
  }

  /** The agent file's policy may be overwritten, so the store keeps its own copy. */
  private void keepConfigured(Ledger ledger) throws IOException {
    PolicyVersion version = ledger.configured().orElseThrow();
    Path copy = folder(version.number()).resolve(POLICY);
    if (reactor.policy().isPresent() && version.sha256().equals(configuredHash())) {
      Files.createDirectories(folder(version.number()));
      String text = reactor.policy().get().text();
      if (Files.exists(copy) && !textOrEmpty(copy).equals(text)) {
        StoreFolders.setAside(
            copy, "it differs from the agent file's policy, which takes its place");
      }
      if (!Files.exists(copy)) {
        Documents.write(copy, text);
      }
    }
  }
}
