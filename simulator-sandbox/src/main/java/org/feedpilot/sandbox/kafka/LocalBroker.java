package org.feedpilot.sandbox.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.feedpilot.engine.document.InputException;

/**
 * A real single-node Kafka broker on loopback, for the sandbox and tests. It is a child process
 * that ends when this one does, however that happens, and deletes its temporary folder.
 */
public final class LocalBroker implements AutoCloseable {
  static final String SETTINGS = "server.properties";
  static final String READY = "The broker is ready.";
  static final String FAILED = "The broker has failed: ";

  private static final String HOST = "127.0.0.1";
  private static final String DEFAULT_SETTINGS =
      """
      process.roles=broker,controller
      node.id=1
      controller.listener.names=CONTROLLER
      inter.broker.listener.name=PLAINTEXT
      listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL
      auto.create.topics.enable=false
      offsets.topic.replication.factor=1
      offsets.topic.num.partitions=1
      group.initial.rebalance.delay.ms=0
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      log.cleaner.dedupe.buffer.size=2097152
      log.index.size.max.bytes=1048576
      log.segment.bytes=33554432
      log.retention.bytes=134217728
      log.retention.check.interval.ms=30000
      num.network.threads=1
      num.io.threads=2
      broker.heartbeat.interval.ms=500
      broker.session.timeout.ms=6000
      controller.quorum.election.timeout.ms=200
      metric.reporters=
      """;

  private final String servers;
  private final Path folder;
  private final Uuid cluster = Uuid.randomUuid();
  private LaunchedBroker child;

  /** {@code startup} is the line in which the process reports that it is ready or has failed. */
  private record LaunchedBroker(Process process, CompletableFuture<String> startup) {}

  /** Starts a broker and returns at once. Port 0 takes a free one. */
  public LocalBroker(int port) {
    this(port, 0, Map.of());
  }

  /**
   * Starts a broker with more of Kafka's settings.
   *
   * @param securePort a second port, for SASL over TLS, which the settings must set up; 0 for none
   */
  public LocalBroker(int port, int securePort, Map<String, String> more) {
    try (var open = reserve(port);
        var controller = reserve(0)) {
      servers = HOST + ":" + open.getLocalPort();
      String quorum = HOST + ":" + controller.getLocalPort();
      String secure = securePort == 0 ? "" : ",SASL_SSL://" + HOST + ":" + securePort;
      String listeners = "PLAINTEXT://" + servers + secure;
      folder = Files.createTempDirectory("feedpilot-kafka-");
      var settings = new Properties();
      settings.load(new StringReader(DEFAULT_SETTINGS));
      settings.setProperty("listeners", listeners + ",CONTROLLER://" + quorum);
      settings.setProperty("advertised.listeners", listeners);
      settings.setProperty("controller.quorum.voters", "1@" + quorum);
      settings.setProperty("log.dirs", folder.resolve("log").toString());
      more.forEach(settings::setProperty);
      try (OutputStream out = Files.newOutputStream(folder.resolve(SETTINGS))) {
        settings.store(out, null);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot prepare a Kafka broker: " + e.getMessage(), e);
    }
    child = launch();
  }

  private static ServerSocket reserve(int port) {
    try {
      return new ServerSocket(port, 1, InetAddress.getAllByName(HOST)[0]);
    } catch (IOException e) {
      String problem = "Cannot start a Kafka broker on port " + port + ": " + e.getMessage();
      throw new InputException(
          problem + ". Choose another port, or name a running cluster with --kafka.");
    }
  }

  private LaunchedBroker launch() {
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx512m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=off",
            "-cp",
            classPath(),
            "org.feedpilot.sandbox.kafka.BrokerProcess",
            folder.toString(),
            cluster.toString());
    try {
      var builder = new ProcessBuilder(command).redirectErrorStream(true);
      // Options meant for this process, such as a collector or an agent, would clash with these.
      builder.environment().keySet().removeAll(List.of("JDK_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS"));
      var launched = new LaunchedBroker(builder.start(), new CompletableFuture<>());
      var reader = new Thread(() -> readOutput(launched), "kafka-broker");
      reader.setDaemon(true);
      reader.start();
      return launched;
    } catch (IOException e) {
      remove(folder);
      throw new UncheckedIOException("Cannot start a Kafka broker: " + e.getMessage(), e);
    }
  }

  /** Ours, and the jars in a folder named broker beside any of ours. */
  private static String classPath() {
    List<String> ours =
        List.of(System.getProperty("java.class.path").split(File.pathSeparator, -1));
    var all = new ArrayList<>(ours);
    ours.stream()
        .map(entry -> new File(new File(entry).getAbsoluteFile().getParentFile(), "broker"))
        .distinct()
        .filter(File::isDirectory)
        .forEach(jars -> all.add(jars + File.separator + "*"));
    return String.join(File.pathSeparator, all);
  }

  private static void readOutput(LaunchedBroker child) {
    String last = "";
    try (BufferedReader lines = child.process().inputReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        last = line;
        if (line.equals(READY) || line.startsWith(FAILED)) {
          child.startup().complete(line);
        }
      }
    } catch (IOException e) {
      last = e.toString();
    }
    child.startup().complete(FAILED + last);
  }

  /** Waits until the broker serves, and gives its address. */
  public String await() {
    String startup = child().startup().completeOnTimeout(FAILED + "it hangs", 3, MINUTES).join();
    if (startup.contains("NoClassDefFoundError") || startup.contains("ClassNotFoundException")) {
      throw new InputException(
          "The Kafka broker's jars are missing. Put the folder \"broker\" back beside"
              + " feedpilot.jar, or name a running cluster with --kafka.");
    } else if (!startup.equals(READY)) {
      throw new IllegalStateException(startup);
    }
    return servers;
  }

  private synchronized LaunchedBroker child() {
    return child;
  }

  /** Ends the broker as a crash would. Its records stay. */
  public synchronized void kill() {
    child.process().destroyForcibly().onExit().join();
  }

  /** Its process, for faults such as a freeze. */
  public synchronized long pid() {
    return child.process().pid();
  }

  /** Starts it again on the same port and records, and returns at once. */
  public synchronized void restart() {
    kill();
    child = launch();
  }

  @Override
  public void close() {
    kill();
    remove(folder);
  }

  /** A dying broker may still add a file, so this tries more than once. */
  static void remove(Path folder) {
    for (int attempt = 0; attempt < 5 && Files.exists(folder); attempt++) {
      delete(folder.toFile());
    }
  }

  private static void delete(File file) {
    File[] inside = file.listFiles();
    if (inside != null) {
      Stream.of(inside).forEach(LocalBroker::delete);
    }
    var unused = file.delete();
  }
}
