package org.feedpilot.cli.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * A test's own topics on the shared broker, and the plants, agents and links that it puts there.
 */
abstract class KafkaFixture {
  static final Path PROCESS_FILE = Path.of("config/yarrowia.yaml").toAbsolutePath();
  static final Bioprocess PROCESS = ProcessFile.read(PROCESS_FILE);
  static final Pace LOCK_STEP = new Pace(3600, true, 1, Duration.ZERO);
  static final Pace REAL_TIME = new Pace(1, false, 1, Duration.ZERO);

  /** Generous times, so that a busy machine changes no result. */
  static final String LONG_TIMEOUTS = "max_age: 120s, timeout: 60s";

  static {
    System.setProperty("org.slf4j.simpleLogger.log.org.apache.kafka", "off");
  }

  @TempDir Path folder;
  final String prefix = "t" + UUID.randomUUID();
  LocalBroker broker;
  String servers;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private KafkaProducer<String, byte[]> producer;

  @BeforeEach
  void createTopics() throws Exception {
    broker = SharedBroker.get().broker;
    servers = broker.await();
    Map<String, Object> client = Map.of("bootstrap.servers", servers);
    try (Admin admin = Admin.create(client)) {
      var topics = new ArrayList<NewTopic>();
      for (String use : List.of("readings", "commands", "events", "gateway")) {
        topics.add(new NewTopic(prefix + "." + use, 2, (short) 1));
      }
      admin.createTopics(topics).all().get();
    }
    producer = new KafkaProducer<>(client, new StringSerializer(), new ByteArraySerializer());
    opened.push(() -> producer.close(Duration.ZERO));
  }

  @AfterEach
  void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  <T extends AutoCloseable> T closeAfter(T resource) {
    opened.push(resource);
    return resource;
  }

  static ConditionFactory await() {
    return Awaitility.await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(50));
  }

  /** A plant that has no server yet, and has not started. */
  Plant plant(int reactors, Pace pace) {
    var watchdog = new Watchdog(Duration.ofDays(1), Watchdog.Fallback.STOP);
    var variation = new Variation(0, 0, 0, 0.02);
    return closeAfter(
        new Plant(
            new PlantSettings(PROCESS, variation, 1, "t", reactors, 1, pace, watchdog, List.of())));
  }

  Plant kafkaPlant(int reactors, Pace pace) {
    Plant plant = plant(reactors, pace);
    closeAfter(new KafkaPlantServer(plant, servers, prefix));
    return plant;
  }

  /** An agent file with a connection named bus, on which each reactor has these tags. */
  String agentText(String store, String settings, String tags, String... reactors) {
    var text = new StringBuilder("format: 1\nstore: " + store + "\nconnections:\n");
    text.append("  bus: {kafka: {servers: '" + servers + "', topics: " + prefix + ", ");
    text.append(settings).append("}}\nreactors:\n");
    for (String reactor : reactors) {
      text.append("  " + reactor + ": {process: '" + PROCESS_FILE + "', mode: automatic, ");
      text.append("resume: true, links: {bus: {").append(tags).append("}}}\n");
    }
    return text.toString();
  }

  /** Starts an agent, and waits until all its links are up. */
  Agent agent(String text) {
    Agent agent = closeAfter(Agent.open(AgentFile.parse(text, "agent.yaml", folder)));
    agent.connect();
    int links = agent.file().links().size();
    await().until(() -> status(agent).links().values().stream().filter(up -> up).count() == links);
    return agent;
  }

  static ControllerStatus status(Agent agent) {
    return agent.reactors().get(0).snapshot().status();
  }

  static double hours(Agent agent) {
    return status(agent).batch().map(ControllerStatus.Batch::hours).orElse(-1.0);
  }

  Link link(String settings, String tags) throws Exception {
    Path file =
        Files.writeString(folder.resolve("link.yaml"), agentText("s", settings, tags, "BR1"));
    return closeAfter(AgentFile.linksOf(file).get("bus"));
  }

  /** Starts a link, and gives the list of what it receives after it is up. */
  static List<Signal> listen(Link link) {
    var received = new CopyOnWriteArrayList<Signal>();
    link.start((reactor, frame) -> received.addAll(frame));
    await().until(() -> received.contains(new Signal.LinkUp("bus")));
    received.clear();
    return received;
  }

  void publish(String use, String key, byte[] value) throws Exception {
    producer.send(new ProducerRecord<>(prefix + "." + use, key, value)).get();
  }

  /** Publishes JSON that is written with single quotes. */
  void publish(String use, String json) throws Exception {
    publish(use, "BR1", json.replace('\'', '"').getBytes(UTF_8));
  }

  static String message(String type, String fields) {
    return "{'format':1,'reactor':'BR1','type':'" + type + "'," + fields + "}";
  }

  static String readings(Instant time, double hours, double oil) {
    String batch = "'batch':{'id':'b1','state':'running','hours':" + hours + "}";
    return message(
        "readings",
        "'time':'" + time + "'," + batch + ",'values':{'volume':0.6,'oil':" + oil + "}");
  }

  /** All of a topic so far. */
  List<String> log(String use) {
    var text = new StringDeserializer();
    var consumer = new KafkaConsumer<>(Map.of("bootstrap.servers", servers), text, text);
    try {
      var partitions =
          List.of(
              new TopicPartition(prefix + "." + use, 0), new TopicPartition(prefix + "." + use, 1));
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      long count = consumer.endOffsets(partitions).values().stream().mapToLong(n -> n).sum();
      var values = new ArrayList<String>();
      while (values.size() < count) {
        consumer.poll(Duration.ofMillis(100)).forEach(record -> values.add(record.value()));
      }
      return values;
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  List<Node> log(String use, String type) {
    return log(use).stream()
        .map(value -> Node.parseJson(value, use))
        .filter(message -> message.get("type").text().equals(type))
        .toList();
  }
}
