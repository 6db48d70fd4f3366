package org.feedpilot.agent.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.opcua.ReactorTags;
import org.feedpilot.connectors.opcua.ReactorTags.BatchTags;
import org.feedpilot.connectors.opcua.ReactorTags.ReadBackTag;
import org.feedpilot.connectors.opcua.ReactorTags.SensorTag;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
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

  private final String reactor;
  private final Bioprocess process;
  private final Node tags;
  private final Optional<Node> prefix;
  private final String namespace;
  private final Map<Tag, String> written;

  /** {@code written} gathers the nodes that the connection's reactors write, and what for. */
  OpcUaTags(ReactorConnection connection, String namespace, Map<Tag, String> written) {
    reactor = connection.reactor();
    process = connection.process();
    tags = connection.tags();
    tags.allow("prefix", "batch", "readings", "setpoints", "read_backs", "heartbeat", "decided_at");
    prefix = tags.find("prefix");
    this.namespace = namespace;
    this.written = written;
  }

  ReactorTags read() {
    if (tags.entries().isEmpty()) {
      throw tags.error("there are no tags here. Add batch, readings and setpoints, or a prefix.");
    }
    tags.find("heartbeat").ifPresent(node -> node.allow("plant", "agent"));
    List<SetpointTag> setpoints = setpoints();
    Optional<Tag> decidedAt =
        tags.find("decided_at")
            .map(node -> quantity(node, "h"))
            .or(() -> setpoints.isEmpty() ? Optional.empty() : defaultTag("DecidedAt", "h"));
    return new ReactorTags(
        reactor,
        batch(),
        sensors(),
        setpoints,
        readBacks(),
        entry("heartbeat", "plant", "Heartbeat.Plant", ""),
        entry("heartbeat", "agent", "Heartbeat.Agent", "").map(tag -> reserve(tag, "heartbeat")),
        decidedAt.map(tag -> reserve(tag, "decided_at")));
  }

  private Optional<BatchTags> batch() {
    if (tags.find("batch").isEmpty()) {
      return prefix.map(
          it ->
              new BatchTags(
                  prefixed(it, "Batch.Id", ""),
                  prefixed(it, "Batch.State", ""),
                  prefixed(it, "Batch.Time", "h"),
                  LinkValues.batchStates(Optional.empty())));
    }
    Node batch = tags.get("batch").allow("id", "state", "time", "states");
    if (batch.entries().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new BatchTags(
            address(batch.get("id")),
            address(batch.get("state")),
            quantity(batch.get("time"), "h"),
            LinkValues.batchStates(batch.find("states"))));
  }

  private List<SensorTag> sensors() {
    Optional<Node> part = tags.find("readings");
    part.ifPresent(node -> node.allow(process.states().stream().map(State::name).toList()));
    var sensors = new ArrayList<SensorTag>();
    for (State state : process.states()) {
      if (part.isPresent()) {
        part.get().find(state.name()).ifPresent(node -> sensors.add(sensor(state, node)));
      } else if (state.measured()) {
        defaultTag("Sensors." + state.name(), state.unit())
            .ifPresent(
                tag -> sensors.add(new SensorTag(state.name(), tag, Optional.empty(), false)));
      }
    }
    return sensors;
  }

  private SensorTag sensor(State state, Node node) {
    Tag tag = quantity(node, state.unit(), "sampled_at", "use_uncertain");
    Optional<Node> options = Optional.of(node).filter(Node::isMap);
    var sampledAt = options.flatMap(n -> n.find("sampled_at")).map(time -> quantity(time, "h"));
    boolean uncertain = options.flatMap(n -> n.find("use_uncertain")).map(Node::flag).orElse(false);
    return new SensorTag(state.name(), tag, sampledAt, uncertain);
  }

  private List<SetpointTag> setpoints() {
    allowActions("setpoints");
    var outputs = new ArrayList<SetpointTag>();
    for (Action action : process.actions()) {
      entry("setpoints", action.name(), "Setpoints." + action.name(), action.unit())
          .map(tag -> reserve(tag, action.name() + " setpoint"))
          .ifPresent(
              tag -> outputs.add(new SetpointTag(action.name(), tag, action.min(), action.max())));
    }
    if (!outputs.isEmpty() && outputs.size() < process.actions().size()) {
      // The guard checks a setpoint as a whole, so every action needs a tag.
      process.actions().forEach(action -> tags.get("setpoints").get(action.name()));
    }
    return outputs;
  }

  private List<ReadBackTag> readBacks() {
    allowActions("read_backs");
    var applied = new ArrayList<ReadBackTag>();
    for (Action action : process.actions()) {
      entry("read_backs", action.name(), "ReadBacks." + action.name(), action.unit())
          .ifPresent(tag -> applied.add(new ReadBackTag(action.name(), tag)));
    }
    return applied;
  }

  private void allowActions(String part) {
    tags.find(part)
        .ifPresent(node -> node.allow(process.actions().stream().map(Action::name).toList()));
  }

  /** A tag of a part that is written out, or else its default name under the prefix. */
  private Optional<Tag> entry(String part, String key, String defaultName, String unit) {
    Optional<Node> section = tags.find(part);
    return section.isPresent()
        ? section.get().find(key).map(node -> quantity(node, unit))
        : defaultTag(defaultName, unit);
  }

  private Optional<Tag> defaultTag(String name, String unit) {
    return prefix.map(node -> prefixed(node, name, unit));
  }

  private Tag prefixed(Node prefix, String name, String unit) {
    return parse(prefix, prefix.text() + "." + name).scaled(1, 0, unit);
  }

  /** Two writers on one node are a copying mistake that would feed the wrong vessel. */
  private Tag reserve(Tag tag, String use) {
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
    var keys = new ArrayList<>(List.of("node", "unit", "scale", "offset"));
    keys.addAll(List.of(otherKeys));
    node.allow(keys);
    var scaling = LinkValues.Scaling.read(node, wanted);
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
}
