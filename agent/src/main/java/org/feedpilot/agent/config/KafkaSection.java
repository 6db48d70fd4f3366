package org.feedpilot.agent.config;

import java.net.URL;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.kafka.Cluster;
import org.feedpilot.connectors.kafka.FleetTopic;
import org.feedpilot.connectors.kafka.KafkaLink;
import org.feedpilot.connectors.kafka.Topics;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.jspecify.annotations.Nullable;

/** Reads a connection's {@code kafka:} section. {@code ${NAME}} is an environment variable. */
final class KafkaSection {
  private static final String PREFIX = "feedpilot";
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
  private static final Pattern SERVER = Pattern.compile("([\\w.-]+|\\[[\\w:.%]+]):(\\d{1,5})");
  private static final Pattern TOPIC = Pattern.compile("(?!\\.{1,2}$)[\\w.-]{1,240}");
  private static final Pattern MEMBER = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}_.:-]{0,63}");
  private static final Pattern URL = Pattern.compile("https?://[\\w.:\\[\\]-]+(/[\\w./~-]*)?");
  private static final Pattern SECRET = Pattern.compile(".*\\.(password|secret|passphrase|key)");
  private static final Pattern WRITTEN_SECRET =
      Pattern.compile("(?i)(password|secret)\\s*=\\s*+[\"']?+(?!\\$\\{)");

  private final ConnectionConfig config;
  private final Node section;
  private final Function<String, @Nullable String> environment;
  private final Set<String> secrets = new HashSet<>();

  KafkaSection(ConnectionConfig config, Function<String, @Nullable String> environment) {
    this.config = config;
    this.environment = environment;
    section = config.settings();
    section.allow(
        "servers",
        "topics",
        "client",
        "group",
        "receipts",
        "max_age",
        "timeout",
        "fleet",
        "member",
        "console_url");
    for (String key : List.of("member", "console_url")) {
      if (section.find(key).isPresent() && section.find("fleet").isEmpty()) {
        throw section
            .get(key)
            .error("this is for a fleet's member. Add \"fleet: NAME\", or leave it out.");
      }
    }
  }

  static Link read(ConnectionConfig config) {
    Cluster cluster = new KafkaSection(config, System::getenv).cluster();
    var routes = new KafkaRoutes(cluster.topics());
    return new KafkaLink(
        config.name(), cluster, config.reactors().stream().map(routes::read).toList());
  }

  /**
   * Feedpilot's own messages may or may not hold a batch. They are taken to, unless the file says
   * otherwise, or they only add to what gateways or {@code otherLinks} carry.
   */
  static PlantFeatures features(Node section, ReactorConnection reactor, boolean otherLinks) {
    Route route = new KafkaRoutes(topics(section)).read(reactor);
    boolean usual = route.gateways().isEmpty() && (route.commands() || !otherLinks);
    boolean own = reactor.tags().find("batch").map(Node::flag).orElse(usual);
    return new PlantFeatures(
        own || !route.batchParts().isEmpty(),
        route.commands() && !route.actions().isEmpty(),
        route.commands());
  }

  Cluster cluster() {
    Map<String, String> client = section.find("client").map(this::client).orElse(Map.of());
    var cluster =
        new Cluster(
            servers(section.get("servers")),
            client,
            secrets,
            topics(section),
            section.find("group").map(KafkaSection::name).orElseGet(this::defaultGroup),
            section.find("receipts").map(Node::flag).orElse(true),
            LinkValues.duration(section, "max_age", Duration.ofSeconds(10)),
            LinkValues.duration(section, "timeout", Duration.ofSeconds(10)));
    try {
      if (!client.isEmpty()) {
        cluster.validate();
      }
    } catch (IllegalArgumentException e) {
      throw section.get("client").error(e.getMessage() + ". Correct it.");
    }
    return cluster;
  }

  FleetConfig fleet() {
    return new FleetConfig(
        new FleetTopic(cluster(), fleetTopic(), name(section.get("fleet"))),
        config.reactors().stream().map(ReactorConnection::reactor).collect(Collectors.toSet()),
        matching("member", MEMBER, "a name has up to 64 letters, digits, '_', '.', ':' and '-'."),
        matching("console_url", URL, "expected an address such as https://agent1:8080/."));
  }

  private String fleetTopic() {
    Node topics = section.find("topics").orElse(null);
    if (topics == null || !topics.isMap()) {
      return FleetTopic.under(topics == null ? PREFIX : name(topics));
    }
    Node own =
        topics
            .find("fleet")
            .orElseThrow(() -> topics.error("a fleet needs a topic. Add \"fleet: TOPIC\" here."));
    if (topics(section).all().contains(name(own))) {
      throw own.error("one topic is named twice. Give each use its own.");
    }
    return name(own);
  }

  private Optional<String> matching(String key, Pattern pattern, String problem) {
    Optional<String> text = section.find(key).map(node -> expand(node, value -> value));
    if (text.filter(pattern.asMatchPredicate().negate()).isPresent()) {
      throw section.get(key).error(problem);
    }
    return text;
  }

  /** Agents with different reactors must not overwrite each other's committed offsets. */
  private String defaultGroup() {
    var names = config.reactors().stream().map(ReactorConnection::reactor).sorted().toList();
    String reactors = config.name() + " " + String.join(" ", names);
    return "feedpilot-" + Documents.sha256(reactors).substring(0, 12);
  }

  private String servers(Node node) {
    String servers =
        LinkValues.oneOrMany(node).stream()
            .map(item -> expand(item, value -> value).replace(" ", ""))
            .collect(Collectors.joining(","));
    for (String server : servers.split(",", -1)) {
      Matcher parts = SERVER.matcher(server);
      if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xFFFF) {
        throw node.error("expected hosts with ports, as in kafka1:9092, kafka2:9092.");
      }
    }
    return servers;
  }

  private static Topics topics(Node section) {
    if (section.find("topics").isEmpty()) {
      return Topics.under(PREFIX);
    }
    Node node = section.get("topics");
    if (!node.isMap()) {
      return Topics.under(name(node));
    }
    node.allow("readings", "commands", "events", "fleet");
    Function<String, Optional<String>> topic = key -> node.find(key).map(KafkaSection::name);
    var topics =
        new Topics(topic.apply("readings"), topic.apply("commands"), topic.apply("events"));
    if (Set.copyOf(topics.all()).size() < topics.all().size()) {
      throw node.error("one topic is named twice. Give each use its own.");
    }
    return topics;
  }

  /** The name of a topic or a group. */
  static String name(Node node) {
    if (!TOPIC.matcher(node.text()).matches()) {
      throw node.error("Kafka's names have only ASCII letters, digits, '.', '_' and '-'.");
    }
    return node.text();
  }

  private Map<String, String> client(Node node) {
    var settings = new HashMap<String, String>();
    node.allow(Cluster.clientSettings())
        .entries()
        .forEach((key, value) -> settings.put(key, setting(key, value)));
    return settings;
  }

  private String setting(String key, Node node) {
    boolean jaas = key.equals("sasl.jaas.config");
    if (!jaas && !SECRET.matcher(key).matches()) {
      String text = expand(node, value -> value);
      return key.endsWith(".location") ? file(node, text) : text;
    }
    if (jaas
        ? WRITTEN_SECRET.matcher(node.text()).find()
        : !VARIABLE.matcher(node.text()).matches()) {
      throw node.error(
          "a secret does not belong in this file. Put it in an environment variable, and write"
              + " ${NAME} in its place.");
    }
    return expand(
        node,
        value -> {
          secrets.add(value);
          // JAAS reads its values between double quotes, with backslash escapes.
          return jaas ? value.replace("\\", "\\\\").replace("\"", "\\\"") : value;
        });
  }

  private String file(Node node, String name) {
    var file = config.folder().toAbsolutePath().resolve(name.replace('\0', ' ')).toFile();
    if (!file.isFile()) {
      throw node.error("there is no file " + Documents.quote(file.toString()) + ".");
    }
    return file.toString();
  }

  private String expand(Node node, UnaryOperator<String> escape) {
    Matcher variables = VARIABLE.matcher(node.text());
    return variables.replaceAll(
        variable -> {
          String value = environment.apply(variable.group(1));
          if (value == null || value.isEmpty()) {
            throw node.error(
                "the environment variable " + variable.group(1) + " is not set. Set it.");
          }
          return Matcher.quoteReplacement(escape.apply(value));
        });
  }
}
