package org.feedpilot.agent.config;

import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.kafka.Topics;
import org.feedpilot.connectors.kafka.format.Gateway;
import org.feedpilot.connectors.kafka.format.Gateway.FieldMapping;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.Gateway.Shape;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.State;

/** Reads the reactors' routes on one Kafka connection, and refuses two that would be confused. */
final class KafkaRoutes {
  private final Topics topics;
  private final Map<String, String> reactorsByKey = new HashMap<>();
  private final Map<String, Shape> shapes = new HashMap<>();
  private final Map<List<Object>, String> readers = new HashMap<>();

  KafkaRoutes(Topics topics) {
    this.topics = topics;
  }

  Route read(ReactorConnection connection) {
    Node tags = connection.tags().allow("key", "setpoints", "gateways");
    String reactor = connection.reactor();
    var states = connection.process().states().stream().collect(toMap(State::name, State::unit));
    var actions =
        connection.process().actions().stream().collect(toMap(Action::name, Action::unit));
    boolean commands = tags.find("setpoints").map(Node::flag).orElse(topics.commands().isPresent());
    if (commands && topics.commands().isEmpty()) {
      throw tags.get("setpoints").error("the connection has no commands topic. Name one.");
    }
    List<Gateway> gateways = tags.items("gateways", it -> gateway(it, reactor, states, actions));
    if (gateways.isEmpty() && topics.readings().isEmpty()) {
      throw tags.error("nothing would be read. Add gateways here, or a readings topic.");
    }
    Set<List<Object>> mapped = new HashSet<>();
    for (FieldMapping field :
        gateways.stream().flatMap(gateway -> gateway.fields().stream()).toList()) {
      if (!mapped.add(List.of(field.role(), field.variable()))) {
        throw tags.get("gateways").error("two of them give the same value. Keep it in one.");
      }
    }
    return new Route(
        reactor, key(tags, reactor), states.keySet(), actions.keySet(), commands, gateways);
  }

  private String key(Node tags, String reactor) {
    String key = tags.find("key").map(Node::text).orElse(reactor);
    if (key.isEmpty() || !key.equals(Documents.printable(key).strip())) {
      throw tags.error("a key is short plain text, with no space around it. Change it.");
    }
    String other = reactorsByKey.putIfAbsent(key, reactor);
    if (other != null) {
      throw tags.error(other + " has the key " + Documents.quote(key) + " too. Give each its own.");
    }
    return key;
  }

  private Gateway gateway(
      Node node, String reactor, Map<String, String> states, Map<String, String> actions) {
    node.allow("shape", "topic", "match", "batch", "readings", "read_backs", "heartbeat");
    Shape shape = node.get("shape").choice(Shape.class);
    String topic = KafkaSection.name(node.get("topic"));
    if (topics.all().contains(topic) || shapes.computeIfAbsent(topic, unused -> shape) != shape) {
      throw node.get("topic").error("it also carries messages of another shape. Use another.");
    }
    var match = new HashMap<String, String>();
    node.entries("match").forEach((label, value) -> match.put(label, value.text()));

    var fields = new ArrayList<FieldMapping>();
    node.find("readings").ifPresent(part -> fields.addAll(fields(part, FieldRole.READING, states)));
    node.find("read_backs")
        .ifPresent(part -> fields.addAll(fields(part, FieldRole.READ_BACK, actions)));
    node.find("heartbeat").ifPresent(name -> fields.add(plain(name, FieldRole.HEARTBEAT)));
    Optional<Node> batch = node.find("batch").map(b -> b.allow("id", "state", "time", "states"));
    if (batch.isPresent()) {
      fields.add(plain(batch.get().get("id"), FieldRole.BATCH_ID));
      fields.add(plain(batch.get().get("state"), FieldRole.BATCH_STATE));
      fields.add(quantity(batch.get().get("time"), FieldRole.BATCH_HOURS, "", "h"));
    }
    if (fields.isEmpty()) {
      throw node.error("there are no fields here. Add readings, read_backs or batch.");
    }
    fields.forEach(field -> reserve(node, List.of(topic, match, field.name()), field, reactor));
    return new Gateway(
        shape, topic, match, fields, LinkValues.batchStates(batch.flatMap(b -> b.find("states"))));
  }

  /** Reactors may share a controller's heartbeat. A shared probe is a copying mistake. */
  private void reserve(Node node, List<Object> address, FieldMapping field, String reactor) {
    String other =
        field.role() == FieldRole.HEARTBEAT ? null : readers.putIfAbsent(address, reactor);
    if (other != null && !other.equals(reactor)) {
      String name = Documents.quote(field.name());
      throw node.error(other + " reads the same " + name + ". Tell them apart by match.");
    }
  }

  private static List<FieldMapping> fields(Node part, FieldRole role, Map<String, String> units) {
    return part.allow(units.keySet().stream().sorted().toList()).entries().entrySet().stream()
        .map(e -> quantity(e.getValue(), role, e.getKey(), units.getOrDefault(e.getKey(), "")))
        .toList();
  }

  private static FieldMapping plain(Node name, FieldRole role) {
    return new FieldMapping(name.text(), role, "", 1, 0);
  }

  private static FieldMapping quantity(Node node, FieldRole role, String variable, String unit) {
    if (!node.isMap()) {
      return new FieldMapping(node.text(), role, variable, 1, 0);
    }
    var scaling = LinkValues.Scaling.read(node.allow("field", "unit", "scale", "offset"), unit);
    return new FieldMapping(
        node.get("field").text(), role, variable, scaling.scale(), scaling.offset());
  }
}
