package org.feedpilot.agent.refit;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;

/**
 * A reactor's versions, and all that was done with them. Both lists only grow.
 *
 * @param acts oldest first
 * @param journalled how many of the acts an agent has put in its journal
 */
public record Ledger(List<PolicyVersion> versions, List<Act> acts, int journalled) {
  static final int FORMAT = 1;

  static final Ledger EMPTY = new Ledger(List.of(), List.of(), 0);

  /** What can be done with a version. */
  public enum Kind {
    /** The agent file named it, so it became active. */
    CONFIGURED,
    REFITTED,
    PROMOTED,
    ROLLED_BACK
  }

  /** One thing done: after a roll-back, the version is the one returned to. */
  public record Act(Kind kind, String version, String who, String why, Instant time) {}

  /** Where a version stands. */
  public enum Status {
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
    return version(succession().getLast());
  }

  /** The version that a roll-back would return to. */
  public Optional<PolicyVersion> previous() {
    Deque<String> line = succession();
    line.removeLast();
    return Optional.ofNullable(line.peekLast()).map(this::version);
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

  public Status status(PolicyVersion version) {
    if (version.number() == active().number()) {
      return Status.ACTIVE;
    } else if (activation(version).isPresent()) {
      return Status.RETIRED;
    }
    return version.number() == newest().number() ? Status.CANDIDATE : Status.SUPERSEDED;
  }

  /** The act that last made a version active. */
  public Optional<Act> activation(PolicyVersion version) {
    return acts.stream()
        .filter(act -> act.kind() != Kind.REFITTED && act.version().equals(version.name()))
        .reduce((earlier, later) -> later);
  }

  /** The version that the agent file named last. */
  Optional<PolicyVersion> configured() {
    return acts.stream()
        .filter(act -> act.kind() == Kind.CONFIGURED)
        .reduce((earlier, later) -> later)
        .map(act -> version(act.version()));
  }

  /** The versions that were made active and not rolled back, oldest first. */
  private Deque<String> succession() {
    Deque<String> line = new ArrayDeque<>();
    for (Act act : acts) {
      if (act.kind() == Kind.ROLLED_BACK) {
        line.pollLast();
      }
      if (act.kind() != Kind.REFITTED && !act.version().equals(line.peekLast())) {
        line.addLast(act.version());
      }
    }
    return line;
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
        Stream.concat(versions.stream(), Stream.of(version)).toList(), acts, journalled);
  }

  Ledger with(Kind kind, PolicyVersion version, String who, String why) {
    var act = new Act(kind, version.name(), who, why, StoreCodec.now());
    return new Ledger(versions, Stream.concat(acts.stream(), Stream.of(act)).toList(), journalled);
  }

  Ledger journalledTo(int count) {
    return new Ledger(versions, acts, Math.max(journalled, count));
  }

  String text() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("format", FORMAT);
    fields.put("journalled", journalled);
    fields.put("acts", acts.stream().map(Ledger::fields).toList());
    fields.put("versions", versions.stream().map(PolicyVersion::fields).toList());
    return Json.pretty(fields);
  }

  private static Map<String, Object> fields(Act act) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("act", StoreCodec.label(act.kind()));
    fields.put("version", act.version());
    fields.put("who", act.who());
    fields.put("why", act.why());
    fields.put("time", act.time().toString());
    return fields;
  }

  static Ledger read(Node file) {
    List<PolicyVersion> versions =
        file.get("versions").items().stream().map(PolicyVersion::read).toList();
    List<String> names = versions.stream().map(PolicyVersion::name).toList();
    List<Act> acts = file.get("acts").items().stream().map(node -> act(node, names)).toList();
    int journalled = file.get("journalled").integer();
    var ledger = new Ledger(versions, acts, journalled);
    if (ledger.configured().isEmpty()
        || journalled < 0
        || journalled > acts.size()
        || IntStream.range(0, versions.size()).anyMatch(i -> versions.get(i).number() != i)) {
      throw file.error("parts of this ledger are missing. Restore it from a backup.");
    }
    return ledger;
  }

  private static Act act(Node node, List<String> versions) {
    return new Act(
        node.get("act").choice(Kind.class),
        node.get("version").oneOf(versions),
        node.get("who").text(),
        node.get("why").text(),
        StoreCodec.instant(node.get("time")));
  }
}
