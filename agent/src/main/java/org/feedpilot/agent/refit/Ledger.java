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
 * A reactor's versions, and the events in their history. Both lists only grow.
 *
 * @param events oldest first
 * @param journalled how many of the events an agent has put in its journal
 */
public record Ledger(List<PolicyVersion> versions, List<LedgerEvent> events, int journalled) {
  static final int FORMAT = 1;

  static final Ledger EMPTY = new Ledger(List.of(), List.of(), 0);

  /** What can be done with a version. */
  public enum EventKind {
    /** The agent file named it, so it became active. */
    CONFIGURED,
    REFITTED,
    PROMOTED,
    ROLLED_BACK
  }

  /** One event. For a roll-back, the version is the one returned to. */
  public record LedgerEvent(EventKind kind, String version, String who, String why, Instant time) {}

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

  /** The event that last made a version active. */
  public Optional<LedgerEvent> activation(PolicyVersion version) {
    return last(it -> it.kind() != EventKind.REFITTED && it.version().equals(version.name()));
  }

  /** The version that the agent file named last. */
  Optional<PolicyVersion> configured() {
    return last(it -> it.kind() == EventKind.CONFIGURED).map(it -> version(it.version()));
  }

  private Optional<LedgerEvent> last(Predicate<LedgerEvent> filter) {
    return events.stream().filter(filter).reduce((earlier, later) -> later);
  }

  /** The versions that were made active and not rolled back, oldest first. */
  private Deque<String> activations() {
    Deque<String> stack = new ArrayDeque<>();
    for (LedgerEvent event : events) {
      if (event.kind() == EventKind.ROLLED_BACK) {
        stack.pollLast();
      }
      if (event.kind() != EventKind.REFITTED && !event.version().equals(stack.peekLast())) {
        stack.addLast(event.version());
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
        Stream.concat(versions.stream(), Stream.of(version)).toList(), events, journalled);
  }

  Ledger with(EventKind kind, PolicyVersion version, String who, String why) {
    var event = new LedgerEvent(kind, version.name(), who, why, StoreCodec.now());
    return new Ledger(
        versions, Stream.concat(events.stream(), Stream.of(event)).toList(), journalled);
  }

  Ledger journalledTo(int count) {
    return new Ledger(versions, events, Math.max(journalled, count));
  }

  String text() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("format", FORMAT);
    fields.put("journalled", journalled);
    fields.put("acts", events.stream().map(Ledger::fields).toList());
    fields.put("versions", versions.stream().map(PolicyVersion::fields).toList());
    return Json.pretty(fields);
  }

  private static Map<String, Object> fields(LedgerEvent event) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("act", JsonValues.label(event.kind()));
    fields.put("version", event.version());
    fields.put("who", event.who());
    fields.put("why", event.why());
    fields.put("time", event.time().toString());
    return fields;
  }

  static Ledger read(Node file) {
    List<PolicyVersion> versions =
        file.get("versions").items().stream().map(PolicyVersion::read).toList();
    List<String> names = versions.stream().map(PolicyVersion::name).toList();
    List<LedgerEvent> events =
        file.get("acts").items().stream().map(node -> event(node, names)).toList();
    int journalled = file.get("journalled").integer();
    var ledger = new Ledger(versions, events, journalled);
    if (ledger.configured().isEmpty()
        || journalled < 0
        || journalled > events.size()
        || IntStream.range(0, versions.size()).anyMatch(i -> versions.get(i).number() != i)) {
      throw file.error("parts of this ledger are missing. Restore it from a backup.");
    }
    return ledger;
  }

  private static LedgerEvent event(Node node, List<String> versions) {
    return new LedgerEvent(
        node.get("act").choice(EventKind.class),
        node.get("version").oneOf(versions),
        node.get("who").text(),
        node.get("why").text(),
        StoreCodec.instant(node.get("time")));
  }
}
