package org.feedpilot.cli;

import java.util.function.Function;
import java.util.function.Supplier;
import org.feedpilot.sandbox.kafka.KafkaFace;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.opcua.Admission;
import org.feedpilot.sandbox.opcua.OpcUaFace;
import org.feedpilot.sandbox.plant.Plant;

/** The face that a simulated plant shows, and its broker if it needs one. */
final class PlantFront implements AutoCloseable {
  private final Closers closers = new Closers();
  private final Function<Plant, String> opener;

  /** Returns at once. A broker takes seconds to start, which the caller can put to use. */
  PlantFront(TransportOptions transport, int port, Admission admission) {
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
    closers.push(new KafkaFace(plant, servers)::close);
    return servers;
  }

  private String onOpcUa(Plant plant, int port, Admission admission) {
    var face = new OpcUaFace(plant, port, admission);
    closers.push(face::close);
    return face.endpoint();
  }

  @Override
  public void close() {
    closers.closeAll();
  }
}
