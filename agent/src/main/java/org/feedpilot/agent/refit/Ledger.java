package org.feedpilot.agent.refit;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;

/**
 * A reactor's versions, and the operations on them. Both lists only grow.
 *
 * @param operations oldest first
 * @param journalled how many of the operations an agent has put in its journal
 */
public record Ledger(List<PolicyVersion> versions, List<Operation> operations, int journalled) {
  static final int FORMAT = 1;

  static final Ledger EMPTY = new Ledger(List.of(), List.of(), 0);

  /** What can be done with a version. */
  public enum OperationKind {
    /** The agent file named it, so it became active. */
    CONFIGURED,
    REFITTED,
    PROMOTED,
    ROLLED_BACK
  }

  /** One operation. For a roll-back, the version is the one returned to. */
  public record Operation(
      OperationKind kind, String version, String who, String why, Instant time) {}

  /** A version's status. */
  public enum VersionStatus {
    /** The next batch gets it. */
    ACTIVE,
    /** The newest refit, never yet active. */
    CANDIDATE,
    /** It was active once. */
    RETIRED,
    /** Never active, and a newer version has come. */
    SUPERSEDED
  }

  /** The version that the next batch gets. */
  public PolicyVersion active() {
    return version(activations().getLast());
  }

  /** The version that a roll-back would return to. */
  public Optional<PolicyVersion> previous() {
    Deque<String> stack = activations();
    stack.removeLast();
    return Optional.ofNullable(stack.peekLast()).map(this::version);
  }

  public PolicyVersion newest() {
    return versions.get(versions.size() - 1);
  }

  public PolicyVersion version(String name) {
    List<String> names = versions.stream().map(PolicyVersion::name).toList();
    if (!names.contains(name)) {
      throw new InputException(
          "There is no version " + Documents.quote(name) + ". " + Spelling.hint(name, names));
    }
    return versions.get(names.indexOf(name));
  }

  public VersionStatus status(PolicyVersion version) {
    if (version.number() == active().number()) {
      return VersionStatus.ACTIVE;
    } else if (activation(version).isPresent()) {
      return VersionStatus.RETIRED;
    }
    return version.number() == newest().number()
        ? VersionStatus.CANDIDATE
        : VersionStatus.SUPERSEDED;
  }

  /** The operation that last made a version active. */
  public Optional<Operation> activation(PolicyVersion version) {
    return last(
        operation ->
            operation.kind() != OperationKind.REFITTED
                && operation.version().equals(version.name()));
  }

  /** The version that the agent file named last. */
  Optional<PolicyVersion> configured() {
    return last(operation -> operation.kind() == OperationKind.CONFIGURED)
        .map(operation -> version(operation.version()));
  }

  private Optional<Operation> last(Predicate<Operation> filter) {
    return operations.stream().filter(filter).reduce((earlier, later) -> later);
  }

  /** The versions that were made active and not rolled back, oldest first. */
  private Deque<String> activations() {
    Deque<String> stack = new ArrayDeque<>();
    for (Operation operation : operations) {
      if (operation.kind() == OperationKind.ROLLED_BACK) {
        stack.pollLast();
      }
      if (operation.kind() != OperationKind.REFITTED
          && !operation.version().equals(stack.peekLast())) {
        stack.addLast(operation.version());
      }
    }
    return stack;
  }

  /** The wanted name, numbered if a version has it already. */
  String freeName(String wanted) {
    List<String> taken = versions.stream().map(PolicyVersion::name).toList();
    String name = wanted;
    for (int copy = 2; taken.contains(name); copy++) {
      name = wanted + "-" + copy;
    }
    return name;
  }

  Ledger with(PolicyVersion version) {
    return new Ledger(
        Stream.concat(versions.stream(), Stream.of(version)).toList(), operations, journalled);
  }

  Ledger with(OperationKind kind, PolicyVersion version, String who, String why) {
    var operation = new Operation(kind, version.name(), who, why, StoreCodec.now());
    return new Ledger(
        versions, Stream.concat(operations.stream(), Stream.of(operation)).toList(), journalled);
  }

  Ledger journalledTo(int count) {
    return new Ledger(versions, operations, Math.max(journalled, count));
  }

  String text() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("format", FORMAT);
    fields.put("journalled", journalled);
    fields.put("acts", operations.stream().map(Ledger::fields).toList());
    fields.put("versions", versions.stream().map(PolicyVersion::fields).toList());
    return Json.pretty(fields);
  }

  private static Map<String, Object> fields(Operation operation) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("act", JsonValues.label(operation.kind()));
    fields.put("version", operation.version());
    fields.put("who", operation.who());
    fields.put("why", operation.why());
    fields.put("time", operation.time().toString());
    return fields;
  }

  static Ledger read(Node file) {
    List<PolicyVersion> versions =
        file.get("versions").items().stream().map(PolicyVersion::read).toList();
    List<String> names = versions.stream().map(PolicyVersion::name).toList();
    List<Operation> operations =
        file.get("acts").items().stream().map(node -> operation(node, names)).toList();
    int journalled = file.get("journalled").integer();
    var ledger = new Ledger(versions, operations, journalled);
    if (ledger.configured().isEmpty()
        || journalled < 0
        || journalled > operations.size()
        || IntStream.range(0, versions.size()).anyMatch(i -> versions.get(i).number() != i)) {
      throw file.error("parts of this ledger are missing. Restore it from a backup.");
    }
    return ledger;
  }

  private static Operation operation(Node node, List<String> versions) {
    return new Operation(
        node.get("act").choice(OperationKind.class),
        node.get("version").oneOf(versions),
        node.get("who").text(),
        node.get("why").text(),
        StoreCodec.instant(node.get("time")));
  }
}
