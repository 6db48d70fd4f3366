package org.feedpilot.cli.simulation;

import java.util.function.Supplier;
import org.feedpilot.cli.operation.ShutdownList;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Plant;
import org.jspecify.annotations.Nullable;

/** Serves a simulated plant over OPC UA or Kafka, and starts a broker if it needs one. */
final class PlantEndpoint implements AutoCloseable {
  private final ShutdownList closers = new ShutdownList();
  private final int port;
  private final ServerSecurity security;

  /** Waits for the Kafka cluster's address. Null for OPC UA. */
  private @Nullable Supplier<String> kafka;

  /** Returns at once. A broker takes seconds to start, which the caller can put to use. */
  PlantEndpoint(TransportOptions transport, int port, ServerSecurity security) {
    this.port = port;
    this.security = security;
    if (transport.kafka() && transport.cluster().isPresent()) {
      kafka = transport.cluster()::orElseThrow;
    } else if (transport.kafka()) {
      var broker = new LocalBroker(port);
      closers.push(broker::close);
      kafka = broker::await;
    }
  }

  /** Serves the plant, and returns the address at which clients find it. */
  String serve(Plant plant) {
    if (kafka != null) {
      String servers = kafka.get();
      closers.push(new KafkaPlantServer(plant, servers)::close);
      return servers;
    }
    var server = new OpcUaPlantServer(plant, port, security);
    closers.push(server::close);
    return server.endpoint();
  }

  @Override
  public void close() {
    closers.closeAll();
  }
}
