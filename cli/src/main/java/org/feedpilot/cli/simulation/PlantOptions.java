package org.feedpilot.cli.simulation;

import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.Supplier;
import org.feedpilot.cli.operation.ShutdownList;
import org.feedpilot.cli.terminal.Installation;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Plant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which plant {@code demo} and {@code sandbox} simulate, and how it is reached. */
final class PlantOptions {
  enum Transport {
    OPCUA,
    KAFKA
  }

  @Option(
      names = "--process",
      paramLabel = "P",
      description = "A process file with kinetics (default: Feedpilot's config/yarrowia.yaml).")
  Path processFile = Installation.config("yarrowia.yaml");

  @Option(
      names = "--transport",
      paramLabel = "opcua|kafka",
      description = "Default: opcua. For kafka, a broker is started.")
  private @Nullable Transport transport;

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "Use this Kafka cluster, and start no broker.")
  @Nullable String cluster;

  boolean kafka() {
    if (transport == Transport.OPCUA && cluster != null) {
      throw new InputException("--kafka and --transport opcua disagree. Leave one out.");
    }
    return transport == Transport.KAFKA || cluster != null;
  }

  /**
   * Returns what serves a plant and gives the address at which clients find it. A broker takes
   * seconds to start, so it is started now, and the caller can put that time to use.
   */
  Function<Plant, String> endpoint(int port, ServerSecurity security, ShutdownList closers) {
    if (!kafka()) {
      return plant -> {
        var server = new OpcUaPlantServer(plant, port, security);
        closers.push(server::close);
        return server.endpoint();
      };
    }
    Supplier<String> servers = cluster == null ? startBroker(port, closers) : cluster::toString;
    return plant -> {
      String address = servers.get();
      closers.push(new KafkaPlantServer(plant, address, KafkaPlantServer.TOPICS)::close);
      return address;
    };
  }

  private static Supplier<String> startBroker(int port, ShutdownList closers) {
    var broker = new LocalBroker(port);
    closers.push(broker::close);
    return broker::await;
  }
}
