package org.feedpilot.agent.config;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.JournalLimits;
import org.feedpilot.connectors.Link;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/** Reads one agent file. Reactors that name the same process or policy file share one copy. */
final class AgentReader {
  private static final int FORMAT = 1;
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}_.-]{0,63}");

  private static final List<String> REACTOR_KEYS =
      Stream.concat(
              Stream.of("process", "policy", "mode", "resume", "links", "refit"),
              ControllerSettings.KEYS.stream())
          .toList();

  private final Node root;
  private final Path folder;
  private final Map<Path, Bioprocess> processes = new HashMap<>();
  private final Map<List<Object>, NamedPolicy> policies = new HashMap<>();

  AgentReader(Path file) {
    this(Node.read(file), file.resolveSibling(""));
  }

  AgentReader(Node root, Path folder) {
    root.format(FORMAT);
    this.root =
        root.allow(
            "format", "store", "connections", "reactors", "console", "refit", "journal", "notify");
    this.folder = folder;
  }

  Path store() {
    Path store = path(root.get("store"));
    if (Files.exists(store) && !Files.isDirectory(store)) {
      throw root.get("store").error("this is a file. Name a folder.");
    }
    return store;
  }

  AgentFile read() {
    return new AgentFile(
        folder,
        store(),
        links(),
        reactors(),
        root.find("console"),
        root.find("refit"),
        Documents.sha256(Json.line(root.plain())),
        root.find("journal").map(JournalLimits::read).orElse(JournalLimits.DEFAULT),
        root.find("notify"),
        fleet());
  }

  Map<String, Link> links() {
    Map<String, Node> connections = connections();
    named(root.get("reactors"), "reactor")
        .values()
        .forEach(node -> links(node.allow(REACTOR_KEYS)));
    Map<String, Link> links = new LinkedHashMap<>();
    connections.forEach((name, node) -> links.put(name, link(name, node, attachedTo(name))));
    return Collections.unmodifiableMap(links);
  }

  Optional<FleetConfig> fleet() {
    Optional<FleetConfig> fleet = Optional.empty();
    for (var entry : connections().entrySet()) {
      var transport = transport(entry.getValue());
      if (transport.getKey().equals("kafka") && transport.getValue().find("fleet").isPresent()) {
        if (fleet.isPresent()) {
          throw transport
              .getValue()
              .get("fleet")
              .error("an agent can join one fleet. Run another agent for this one.");
        }
        var config =
            new ConnectionConfig(
                entry.getKey(), transport.getValue(), attachedTo(entry.getKey()), folder, store());
        fleet = Optional.of(new KafkaSection(config, System::getenv).fleet());
      }
    }
    return fleet;
  }

  private List<ReactorConnection> attachedTo(String connection) {
    List<ReactorConnection> attached = new ArrayList<>();
    for (var reactor : named(root.get("reactors"), "reactor").entrySet()) {
      Node tags = links(reactor.getValue().allow(REACTOR_KEYS)).get(connection);
      if (tags != null) {
        attached.add(connection(reactor.getKey(), reactor.getValue(), tags));
      }
    }
    return attached;
  }

  /** A reactor with no links yet may be on any of them. */
  List<ServerConfig> servers() {
    var servers = new ArrayList<ServerConfig>();
    for (var entry : connections().entrySet()) {
      var transport = transport(entry.getValue());
      var attached = new ArrayList<ReactorConnection>();
      named(root.get("reactors"), "reactor")
          .forEach(
              (name, reactor) -> {
                if (links(reactor).isEmpty() || links(reactor).containsKey(entry.getKey())) {
                  attached.add(connection(name, reactor, reactor));
                }
              });
      if (transport.getKey().equals("opcua")) {
        servers.add(
            new ServerConfig(
                new ConnectionConfig(
                    entry.getKey(), transport.getValue(), attached, folder, store())));
      }
    }
    return servers;
  }

  List<ReactorConfig> reactors() {
    return named(root.get("reactors"), "reactor").entrySet().stream()
        .map(entry -> reactor(entry.getKey(), entry.getValue()))
        .toList();
  }

  private Map<String, Node> connections() {
    return root.entries("connections").isEmpty()
        ? Map.of()
        : named(root.get("connections"), "connection");
  }

  private Map<String, Node> links(Node reactor) {
    if (!reactor.entries("links").isEmpty() && root.entries("connections").isEmpty()) {
      throw reactor
          .get("links")
          .error("the file has no connections. Add them, or leave links out.");
    }
    return reactor.entries("links", root.entries("connections").keySet());
  }

  private PlantFeatures features(String name, Node reactor) {
    PlantFeatures features = PlantFeatures.NONE;
    Map<String, Node> links = links(reactor);
    for (var link : links.entrySet()) {
      var connection = connection(name, reactor, link.getValue());
      var transport = transport(root.get("connections").get(link.getKey()));
      features =
          features.or(
              transport.getKey().equals("opcua")
                  ? OpcUaSection.features(transport.getValue(), connection)
                  : KafkaSection.features(transport.getValue(), connection, links.size() > 1));
    }
    if (!features.takesSetpoints() && !reactor.entries("dose_rates").isEmpty()) {
      throw reactor
          .get("dose_rates")
          .error("no link carries setpoints, so doses are given by hand. Leave this out.");
    }
    return features;
  }

  private ReactorConnection connection(String name, Node reactor, Node tags) {
    return new ReactorConnection(name, process(reactor), tags, reactor.entries("dose_rates"));
  }

  private Bioprocess process(Node reactor) {
    return processes.computeIfAbsent(file(reactor.get("process")), ProcessFile::read);
  }

  private static Map<String, Node> named(Node section, String what) {
    if (section.entries().isEmpty()) {
      throw section.error("there is no " + what + ". Add one.");
    }
    for (var entry : section.entries().entrySet()) {
      Node node = entry.getValue();
      if (!NAME.matcher(entry.getKey()).matches()) {
        throw node.error("a name has up to 64 letters, digits, '_', '.' and '-'. Rename it.");
      }
    }
    return section.entries();
  }

  private ReactorConfig reactor(String name, Node node) {
    node.allow(REACTOR_KEYS);
    Bioprocess process = process(node);
    Optional<NamedPolicy> policy = node.find("policy").map(file -> policy(file(file), process));
    if (policy.isEmpty() && !process.hasRecipe()) {
      throw node.error("there is no policy, and the process has no recipe. Add \"policy: FILE\".");
    }
    Mode mode = node.find("mode").map(it -> it.choice(Mode.class)).orElse(Mode.ADVISORY);
    if (mode != Mode.ADVISORY && links(node).isEmpty()) {
      throw node.get("mode")
          .error("a reactor with no links can only be advised. Write advisory, or add links.");
    }
    PlantFeatures plant = features(name, node);
    return new ReactorConfig(
        name,
        process,
        policy,
        mode,
        node.find("resume").map(Node::flag).orElse(false),
        ControllerSettings.read(node, process),
        List.copyOf(links(node).keySet()),
        node.find("refit"),
        plant);
  }

  private NamedPolicy policy(Path file, Bioprocess process) {
    return policies.computeIfAbsent(
        List.of(file, process.hash()), unused -> NamedPolicy.read(file, process));
  }

  private static Map.Entry<String, Node> transport(Node connection) {
    Map<String, Node> transports = connection.allow("opcua", "kafka").entries();
    if (transports.size() != 1) {
      throw connection.error(
          "a connection has one transport. Write either \"opcua\" or \"kafka\".");
    }
    return transports.entrySet().iterator().next();
  }

  private Link link(String name, Node node, List<ReactorConnection> attached) {
    var transport = transport(node);
    if (attached.isEmpty()) {
      throw node.error("no reactor uses this connection. List it under \"links\", or remove it.");
    }
    var config = new ConnectionConfig(name, transport.getValue(), attached, folder, store());
    return transport.getKey().equals("opcua")
        ? OpcUaSection.read(config)
        : KafkaSection.read(config);
  }

  private Path file(Node node) {
    Path file = path(node);
    if (!Files.exists(file)) {
      String problem = "there is no file " + Documents.quote(file.toString());
      throw node.error(problem + ". A relative path counts from the agent file's folder.");
    }
    return file;
  }

  private Path path(Node node) {
    try {
      return folder.resolve(node.text()).normalize();
    } catch (InvalidPathException e) {
      throw node.error("this is not a path: " + e.getReason() + ".");
    }
  }
}
