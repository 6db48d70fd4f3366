package org.feedpilot.agent.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.opcua.ReactorTags;
import org.feedpilot.connectors.opcua.ReactorTags.Applied;
import org.feedpilot.connectors.opcua.ReactorTags.Batch;
import org.feedpilot.connectors.opcua.ReactorTags.Output;
import org.feedpilot.connectors.opcua.ReactorTags.Sensor;
import org.feedpilot.connectors.opcua.Tag;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * Reads a reactor's tags on an OPC UA connection. A {@code prefix} stands for the sandbox's names
 * in every part that is not written out.
 */
final class OpcUaTags {
  private static final List<String> TAG_KEYS = List.of("node", "unit", "scale", "offset");

  private final String reactor;
  private final Bioprocess process;
  private final Node tags;
  private final Optional<Node> prefix;
  private final String namespace;
  private final Map<Tag, String> written;

  /** {@code written} gathers the nodes that the connection's reactors write, and what for. */
  OpcUaTags(ReactorConnection attachment, String namespace, Map<Tag, String> written) {
    reactor = attachment.reactor();
    process = attachment.process();
    tags =
        attachment
            .tags()
            .allow(
                "prefix",
                "batch",
                "readings",
                "setpoints",
                "read_backs",
                "heartbeat",
                "decided_at");
    prefix = tags.find("prefix");
    this.namespace = namespace;
    this.written = written;
  }

  ReactorTags read() {
    if (tags.entries().isEmpty()) {
      throw tags.error("there are no tags here. Add batch, readings and setpoints, or a prefix.");
    }
    tags.find("heartbeat").ifPresent(node -> node.allow("plant", "agent"));
    List<Output> setpoints = setpoints();
    Optional<Tag> decidedAt =
        tags.find("decided_at")
            .map(node -> quantity(node, "h"))
            .or(() -> setpoints.isEmpty() ? Optional.empty() : usual("DecidedAt", "h"));
    return new ReactorTags(
        reactor,
        batch(),
        sensors(),
        setpoints,
        readBacks(),
        entry("heartbeat", "plant", "Heartbeat.Plant", ""),
        entry("heartbeat", "agent", "Heartbeat.Agent", "").map(tag -> claim(tag, "heartbeat")),
        decidedAt.map(tag -> claim(tag, "decided_at")));
  }

  private Optional<Batch> batch() {
    Optional<Node> part = tags.find("batch");
    if (part.isEmpty()) {
      return prefix.map(
          unused ->
              new Batch(
                  usual("Batch.Id", "").orElseThrow(),
                  usual("Batch.State", "").orElseThrow(),
                  usual("Batch.Time", "h").orElseThrow(),
                  states(Optional.empty())));
    }
    return part.filter(node -> !node.entries().isEmpty())
        .map(node -> node.allow("id", "state", "time", "states"))
        .map(
            node ->
                new Batch(
                    address(node.get("id")),
                    address(node.get("state")),
                    quantity(node.get("time"), "h"),
                    states(node.find("states"))));
  }

  /** Each state's own name means itself, unless the file gives that name another meaning. */
  static Map<String, BatchState> states(Optional<Node> table) {
    var states = new HashMap<String, BatchState>();
    List<String> names = Arrays.stream(BatchState.values()).map(s -> lower(s.name())).toList();
    table.ifPresent(node -> node.allow(names));
    for (BatchState state : BatchState.values()) {
      Optional<Node> codes = table.flatMap(node -> node.find(lower(state.name())));
      for (Node code : codes.map(n -> n.isList() ? n.items() : List.of(n)).orElse(List.of())) {
        if (states.put(lower(code.text().strip()), state) != null) {
          throw code.error(Documents.quote(code.text()) + " is listed twice. Keep one.");
        }
      }
    }
    Arrays.stream(BatchState.values()).forEach(s -> states.putIfAbsent(lower(s.name()), s));
    return states;
  }

  private List<Sensor> sensors() {
    Optional<Node> part = tags.find("readings");
    part.ifPresent(node -> node.allow(process.states().stream().map(State::name).toList()));
    var sensors = new ArrayList<Sensor>();
    for (State state : process.states()) {
      if (part.isPresent()) {
        part.get().find(state.name()).ifPresent(node -> sensors.add(sensor(state, node)));
      } else if (state.measured()) {
        usual("Sensors." + state.name(), state.unit())
            .ifPresent(tag -> sensors.add(new Sensor(state.name(), tag, Optional.empty(), false)));
      }
    }
    return sensors;
  }

  private Sensor sensor(State state, Node node) {
    Tag tag = quantity(node, state.unit(), "sampled_at", "use_uncertain");
    Optional<Node> options = Optional.of(node).filter(Node::isMap);
    return new Sensor(
        state.name(),
        tag,
        options.flatMap(n -> n.find("sampled_at")).map(time -> quantity(time, "h")),
        options.flatMap(n -> n.find("use_uncertain")).map(Node::flag).orElse(false));
  }

  private List<Output> setpoints() {
    allowActions("setpoints");
    var outputs = new ArrayList<Output>();
    for (Action action : process.actions()) {
      entry("setpoints", action.name(), "Setpoints." + action.name(), action.unit())
          .map(tag -> claim(tag, action.name() + " setpoint"))
          .ifPresent(
              tag -> outputs.add(new Output(action.name(), tag, action.min(), action.max())));
    }
    if (!outputs.isEmpty() && outputs.size() < process.actions().size()) {
      // The guard judges a setpoint whole, so no action may be left behind.
      process.actions().forEach(action -> tags.get("setpoints").get(action.name()));
    }
    return outputs;
  }

  private List<Applied> readBacks() {
    allowActions("read_backs");
    var applied = new ArrayList<Applied>();
    for (Action action : process.actions()) {
      entry("read_backs", action.name(), "ReadBacks." + action.name(), action.unit())
          .ifPresent(tag -> applied.add(new Applied(action.name(), tag)));
    }
    return applied;
  }

  private void allowActions(String part) {
    tags.find(part)
        .ifPresent(node -> node.allow(process.actions().stream().map(Action::name).toList()));
  }

  /** A tag of a part that is written out, or else its usual name under the prefix. */
  private Optional<Tag> entry(String part, String key, String usualName, String unit) {
    Optional<Node> section = tags.find(part);
    return section.isPresent()
        ? section.get().find(key).map(node -> quantity(node, unit))
        : usual(usualName, unit);
  }

  private Optional<Tag> usual(String name, String unit) {
    return prefix.map(node -> parse(node, node.text() + "." + name).scaled(1, 0, unit));
  }

  /** Two writers on one node are a copying mistake that would feed the wrong vessel. */
  private Tag claim(Tag tag, String use) {
    String mine = reactor + "'s " + use;
    String other = written.putIfAbsent(tag.scaled(1, 0, ""), mine);
    if (other != null) {
      throw tags.error(
          Documents.printable(tag.id() + " would be written as both " + other + " and " + mine)
              + ". Give each its own tag.");
    }
    return tag;
  }

  /** A numeric tag, whose value is to be in the {@code wanted} unit. */
  private Tag quantity(Node node, String wanted, String... otherKeys) {
    if (!node.isMap()) {
      return address(node).scaled(1, 0, wanted);
    }
    var keys = new ArrayList<>(TAG_KEYS);
    keys.addAll(List.of(otherKeys));
    node.allow(keys);
    Scaling scaling = Scaling.read(node, wanted);
    // The unit that a server states for a tag in counts says nothing of the value that we take.
    boolean counts = node.find("scale").isPresent() || node.find("offset").isPresent();
    String unit = counts ? "" : node.find("unit").map(Node::text).orElse(wanted);
    return address(node.get("node")).scaled(scaling.scale(), scaling.offset(), unit);
  }

  private Tag address(Node node) {
    return parse(node, node.text());
  }

  private Tag parse(Node place, String address) {
    try {
      return Tag.parse(address, namespace);
    } catch (IllegalArgumentException e) {
      throw place.error(Documents.quote(address) + ": " + e.getMessage());
    }
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
