package org.feedpilot.agent.config;

import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ConnectionConfig.Actuator;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.kafka.Topics;
import org.feedpilot.connectors.kafka.format.Gateway;
import org.feedpilot.connectors.kafka.format.Gateway.FieldMapping;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.Gateway.Shape;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Sensor;

/** Reads the reactors' routes on one Kafka connection, and refuses two that would be confused. */
final class KafkaRoutes {
  private static final String FIELD = "field";

  /** The roles that are another form of a role's value. */
  private static final Map<FieldRole, FieldRole> SAME_VALUE =
      Map.of(FieldRole.TOTAL, FieldRole.READ_BACK, FieldRole.BATCH_STARTED, FieldRole.BATCH_HOURS);

  private final Topics topics;
  private final Map<String, String> reactorsByKey = new HashMap<>();
  private final Map<String, Shape> shapes = new HashMap<>();
  private final Map<List<Object>, String> readers = new HashMap<>();

  KafkaRoutes(Topics topics) {
    this.topics = topics;
  }

  Route read(ReactorConnection connection) {
    Node tags = connection.tags().allow("key", "setpoints", "batch", "gateways");
    String reactor = connection.reactor();
    var states =
        connection.process().sensors().stream()
            .collect(toMap(Sensor::name, Sensor::unit, (a, b) -> a, TreeMap::new));
    var actions = connection.actuators().stream().collect(toMap(Actuator::name, Actuator::unit));
    boolean commands = tags.find("setpoints").map(Node::flag).orElse(topics.commands().isPresent());
    if (commands && topics.commands().isEmpty()) {
      throw tags.get("setpoints").error("the connection has no commands topic. Name one.");
    }
    List<Gateway> gateways = tags.items("gateways", it -> gateway(it, connection, states, actions));
    if (gateways.isEmpty() && topics.readings().isEmpty()) {
      throw tags.error("nothing would be read. Add gateways here, or a readings topic.");
    }
    Set<List<Object>> mapped = new HashSet<>();
    for (FieldMapping field :
        gateways.stream().flatMap(gateway -> gateway.fields().stream()).toList()) {
      if (!mapped.add(
          List.of(SAME_VALUE.getOrDefault(field.role(), field.role()), field.variable()))) {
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
      Node node,
      ReactorConnection connection,
      Map<String, String> states,
      Map<String, String> actions) {
    node.allow("shape", "topic", "match", "batch", "readings", "read_backs", "heartbeat");
    Shape shape = node.get("shape").choice(Shape.class);
    String topic = KafkaSection.name(node.get("topic"));
    if (topics.all().contains(topic) || shapes.computeIfAbsent(topic, unused -> shape) != shape) {
      throw node.get("topic").error("it also carries messages of another shape. Use another.");
    }
    var match = new HashMap<String, String>();
    node.entries("match").forEach((label, value) -> match.put(label, value.text()));

    var fields = new ArrayList<FieldMapping>();
    node.entries("readings", states.keySet())
        .forEach(
            (state, it) ->
                fields.add(
                    field(
                        TagEntry.quantity(it, FIELD),
                        FieldRole.READING,
                        state,
                        states.getOrDefault(state, ""))));
    connection
        .byAction(node, "read_backs")
        .forEach(
            (action, it) -> fields.add(readBack(it, action, actions.getOrDefault(action, ""))));
    node.find("heartbeat")
        .ifPresent(it -> fields.add(plain(TagEntry.label(it, FIELD), FieldRole.HEARTBEAT)));
    Optional<Node> batch = node.find("batch").map(LinkValues::batch);
    batch.ifPresent(it -> fields.addAll(batchFields(it)));
    if (fields.isEmpty()) {
      throw node.error("there are no fields here. Add readings, read_backs or batch.");
    }
    fields.forEach(
        field ->
            reserve(
                node,
                List.of(topic, match, field.name(), field.encoding().index()),
                field,
                connection.reactor()));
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

  private static List<FieldMapping> batchFields(Node batch) {
    return Stream.of(
            batch.find("id").map(it -> plain(TagEntry.label(it, FIELD), FieldRole.BATCH_ID)),
            batch.find("state").map(it -> plain(TagEntry.label(it, FIELD), FieldRole.BATCH_STATE)),
            batch
                .find("time")
                .map(it -> field(TagEntry.quantity(it, FIELD), FieldRole.BATCH_HOURS, "", "h")),
            batch
                .find("started")
                .map(it -> plain(TagEntry.date(it, FIELD), FieldRole.BATCH_STARTED)))
        .flatMap(Optional::stream)
        .toList();
  }

  private static FieldMapping readBack(Node node, String action, String unit) {
    var source = TagEntry.readBack(node, FIELD);
    return field(
        source, source.isCumulative() ? FieldRole.TOTAL : FieldRole.READ_BACK, action, unit);
  }

  private static FieldMapping plain(TagEntry source, FieldRole role) {
    return field(source, role, "", "");
  }

  private static FieldMapping field(TagEntry source, FieldRole role, String variable, String unit) {
    TagEntry.Scaling scaling = source.scaling(unit);
    return new FieldMapping(
        source.address().text(),
        role,
        variable,
        scaling.scale(),
        scaling.offset(),
        scaling.unit(),
        source.encoding());
  }
}
