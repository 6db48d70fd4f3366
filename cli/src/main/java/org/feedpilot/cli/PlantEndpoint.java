package org.feedpilot.cli;

import java.util.function.Function;
import java.util.function.Supplier;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Plant;

/** The face that a simulated plant shows, and its broker if it needs one. */
final class PlantEndpoint implements AutoCloseable {
  private final ShutdownList closers = new ShutdownList();
  private final Function<Plant, String> opener;

  /** Returns at once. A broker takes seconds to start, which the caller can put to use. */
  PlantEndpoint(TransportOptions transport, int port, ServerSecurity admission) {
    if (transport.kafka()) {
      Supplier<String> servers =
          transport
              .cluster()
              .<Supplier<String>>map(given -> () -> given)
              .orElseGet(() -> broker(port));
      opener = plant -> onKafka(plant, servers.get());
    } else {
      opener = plant -> onOpcUa(plant, port, admission);
    }
  }

  /** Serves the plant, and gives the address at which clients find it. */
  String serve(Plant plant) {
    return opener.apply(plant);
  }

  private Supplier<String> broker(int port) {
    var broker = new LocalBroker(port);
    closers.push(broker::close);
    return broker::await;
  }

  private String onKafka(Plant plant, String servers) {
    closers.push(new KafkaPlantServer(plant, servers)::close);
    return servers;
  }

  private String onOpcUa(Plant plant, int port, ServerSecurity admission) {
    var face = new OpcUaPlantServer(plant, port, admission);
    closers.push(face::close);
    return face.endpoint();
  }

  @Override
  public void close() {
    closers.closeAll();
  }
}
