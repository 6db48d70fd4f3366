package org.feedpilot.agent.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.config.ConnectionConfig.Actuator;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.opcua.ReactorTags;
import org.feedpilot.connectors.opcua.ReactorTags.ApplyTag;
import org.feedpilot.connectors.opcua.ReactorTags.BatchTags;
import org.feedpilot.connectors.opcua.ReactorTags.ReadBackTag;
import org.feedpilot.connectors.opcua.ReactorTags.SensorTag;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.feedpilot.connectors.opcua.Tag;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Sensor;

/**
 * Reads a reactor's tags on an OPC UA connection. A {@code prefix} stands for the sandbox's names
 * in every part that is not written out.
 */
final class OpcUaTags {

  /** Longer than the scan of any PLC, and than a gateway takes to pass a write on. */
  private static final Duration PULSE = Duration.ofMillis(500);

  private static final String NODE = "node";

  private final ReactorConnection connection;
  private final String reactor;
  private final Bioprocess process;
  private final Node tags;
  private final Optional<Node> prefix;
  private final String namespace;
  private final Map<Tag, String> written;

  /** {@code written} gathers the nodes that the connection's reactors write, and what for. */
  OpcUaTags(ReactorConnection connection, String namespace, Map<Tag, String> written) {
    this.connection = connection;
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
      throw tags.error(
          "there are no tags here. Add readings and setpoints, or a prefix. `feedpilot check --list` suggests them.");
    }
    tags.find("heartbeat").ifPresent(node -> node.allow("plant", "agent"));
    List<SetpointTag> setpoints = setpoints();
    Optional<Tag> decidedAt =
        tags.find("decided_at")
            .map(node -> quantity(node, "h"))
            .or(
                () ->
                    setpoints.isEmpty()
                        ? Optional.empty()
                        : defaultTag("decided_at", "DecidedAt", "h"));
    return new ReactorTags(
        reactor,
        batch(),
        sensors(),
        setpoints,
        readBacks(),
        heartbeat("plant", "Heartbeat.Plant"),
        heartbeat("agent", "Heartbeat.Agent").map(tag -> reserve(tag, "heartbeat")),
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
    Node batch = LinkValues.batch(tags.get("batch"));
    if (batch.entries().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new BatchTags(
            batch.find("id").map(node -> address(TagEntry.label(node, NODE))),
            batch.find("state").map(node -> address(TagEntry.label(node, NODE))),
            batch.find("time").map(node -> quantity(node, "h")),
            batch.find("started").map(node -> address(TagEntry.date(node, NODE))),
            LinkValues.batchStates(batch.find("states"))));
  }

  private List<SensorTag> sensors() {
    Optional<Node> part = tags.find("readings");
    part.ifPresent(node -> node.allow(process.sensorNames()));
    var sensors = new ArrayList<SensorTag>();
    for (Sensor read : process.sensors()) {
      if (part.isPresent()) {
        part.get().find(read.name()).ifPresent(node -> sensors.add(sensor(read, node)));
      } else if (read.measured()) {
        Optional<Tag> sampledAt =
            defaultTag("readings", "SampledAt", "h")
                .filter(tag -> process.isAssayed(process.sensorIndex(read.name())));
        defaultTag("readings", "Sensors." + read.name(), read.unit())
            .ifPresent(tag -> sensors.add(new SensorTag(read.name(), tag, sampledAt, false)));
      }
    }
    return sensors;
  }

  private SensorTag sensor(Sensor read, Node node) {
    var source = TagEntry.quantity(node, NODE, "sampled_at", "use_uncertain");
    return new SensorTag(
        read.name(),
        scaled(source, read.unit()),
        source.option("sampled_at").map(time -> quantity(time, "h")),
        source.option("use_uncertain").map(Node::flag).orElse(false));
  }

  private List<SetpointTag> setpoints() {
    Map<String, Node> entries = connection.byAction(tags, "setpoints");
    var outputs = new ArrayList<SetpointTag>();
    var bits = new HashMap<Tag, ApplyTag>();
    for (Actuator action : connection.actuators()) {
      Optional<TagEntry> source =
          Optional.ofNullable(entries.get(action.name()))
              .map(node -> TagEntry.quantity(node, NODE, "apply", "amount"));
      Optional<ApplyTag> apply =
          source.flatMap(it -> it.option("apply")).map(node -> applyBit(node, bits));
      source
          .map(it -> scaled(it, action.unit()))
          .or(() -> defaultTag("setpoints", "Setpoints." + action.name(), action.unit()))
          .map(tag -> reserve(tag, action.name() + " setpoint"))
          .ifPresent(
              tag ->
                  outputs.add(
                      new SetpointTag(
                          action.name(),
                          tag,
                          action.min(),
                          action.max(),
                          apply,
                          amount(action, source))));
    }
    if (!outputs.isEmpty() && outputs.size() < connection.actuators().size()) {
      // The guard checks a setpoint as a whole, so every action needs a tag.
      connection.actuators().forEach(action -> tags.get("setpoints").get(action.name()));
    }
    return outputs;
  }

  private Optional<Tag> amount(Actuator action, Optional<TagEntry> setpoint) {
    Optional<Node> given = setpoint.flatMap(it -> it.option("amount"));
    if (given.isPresent() && action.doseUnit().isEmpty()) {
      throw given.get().error("only a dose has an amount. Leave it out.");
    }
    return action
        .doseUnit()
        .flatMap(
            unit ->
                given
                    .map(node -> quantity(node, unit))
                    .or(() -> defaultTag("setpoints", "Amounts." + action.name(), unit)))
        .map(tag -> reserve(tag, action.name() + " amount"));
  }

  /** A reactor's setpoints may share a bit, which {@code bits} gathers. */
  private ApplyTag applyBit(Node node, Map<Tag, ApplyTag> bits) {
    var source = TagEntry.label(node, NODE, "pulse");
    Duration pulse = node.isMap() ? LinkValues.duration(node, "pulse", PULSE) : PULSE;
    ApplyTag bit =
        bits.computeIfAbsent(
            address(source), tag -> new ApplyTag(reserve(tag, "apply bit"), pulse));
    if (!bit.pulse().equals(pulse)) {
      throw node.error("another setpoint gives this bit another pulse. Give both the same.");
    }
    return bit;
  }

  private List<ReadBackTag> readBacks() {
    Map<String, Node> entries = connection.byAction(tags, "read_backs");
    var applied = new ArrayList<ReadBackTag>();
    for (Actuator action : connection.actuators()) {
      Node node = entries.get(action.name());
      boolean dose = action.doseUnit().isPresent();
      if (node != null) {
        var entry = TagEntry.readBack(node, NODE);
        applied.add(
            new ReadBackTag(action.name(), scaled(entry, action.unit()), entry.isCumulative()));
      } else {
        defaultTag(
                "read_backs",
                (dose ? "Totals." : "ReadBacks.") + action.name(),
                action.doseUnit().orElse(action.unit()))
            .ifPresent(tag -> applied.add(new ReadBackTag(action.name(), tag, dose)));
      }
    }
    return applied;
  }

  private Optional<Tag> heartbeat(String side, String defaultName) {
    return Optional.ofNullable(tags.entries("heartbeat").get(side))
        .map(node -> quantity(node, ""))
        .or(() -> defaultTag("heartbeat", defaultName, ""));
  }

  /** A tag's name under the prefix, unless its part is written out. */
  private Optional<Tag> defaultTag(String part, String name, String unit) {
    return prefix.filter(node -> tags.find(part).isEmpty()).map(node -> prefixed(node, name, unit));
  }

  private Tag prefixed(Node prefix, String name, String unit) {
    return parse(prefix, prefix.text() + "." + name).scaled(1, 0, unit);
  }

  /** Two writers on one node are a copying mistake that would feed the wrong vessel. */
  private Tag reserve(Tag tag, String use) {
    String mine = reactor + "'s " + use;
    String other =
        written.putIfAbsent(
            new Tag(tag.namespace(), tag.encoding().name(tag.id()), 1, 0, ""), mine);
    if (other != null) {
      throw tags.error(
          Documents.printable(
                  tag.encoding().name(tag.id())
                      + " would be written as both "
                      + other
                      + " and "
                      + mine)
              + ". Give each its own tag.");
    }
    return tag;
  }

  /** A numeric tag, whose value is to be in the {@code wanted} unit. */
  private Tag quantity(Node node, String wanted) {
    return scaled(TagEntry.quantity(node, NODE), wanted);
  }

  private Tag scaled(TagEntry source, String wanted) {
    TagEntry.Scaling scaling = source.scaling(wanted);
    return address(source).scaled(scaling.scale(), scaling.offset(), scaling.unit());
  }

  private Tag address(TagEntry source) {
    return parse(source.address(), source.address().text()).encoded(source.encoding());
  }

  private Tag parse(Node place, String address) {
    try {
      return Tag.parse(address, namespace);
    } catch (IllegalArgumentException e) {
      throw place.error(Documents.quote(address) + ": " + e.getMessage());
    }
  }
}
