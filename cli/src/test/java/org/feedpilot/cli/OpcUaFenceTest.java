package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The write of an agent that has checked its lease, and then stalls before the server gets it. */
@Tag("slow")
class OpcUaFenceTest {
  /** The session's timeout, and a margin for the server's timer. */
  private static final Duration STALL = Duration.ofSeconds(7);

  @TempDir Path folder;

  @Test
  void theServerRefusesItOnceTheSessionHasTimedOut() throws Exception {
    Path process = Path.of("config/yarrowia.yaml").toAbsolutePath();
    var settings =
        new PlantSettings(
            ProcessFile.read(process),
            new Variation(0, 0, 0, 0),
            1,
            "t",
            1,
            1,
            new Pace(1, false, 1, Duration.ZERO),
            Watchdog.DEFAULT,
            List.of());
    var stalls = new AtomicBoolean();
    var delivered = new AtomicBoolean();
    TcpProxy.Tap stall =
        (toServer, bytes, count) -> {
          if (toServer && OpcUaWriteTap.isWrite(bytes) && stalls.getAndSet(false)) {
            await().pollDelay(STALL).until(() -> true);
            delivered.set(true);
          }
        };
    try (var plant = new Plant(settings);
        var server = new OpcUaPlantServer(plant, 0, new ServerSecurity.Open());
        var proxy = new TcpProxy(URI.create(server.endpoint()).getPort(), () -> stall);
        Link link = link(process, proxy.port())) {
      List<Double> taken = new CopyOnWriteArrayList<>();
      List<Signal.Written> outcomes = new CopyOnWriteArrayList<>();
      plant.reactors().get(0).onWrite(write -> taken.add(write.value()));
      plant.start();
      link.carry("BR1", Lease.PERMANENT);
      link.start(
          (reactor, frame) ->
              frame.stream()
                  .filter(Signal.Written.class::isInstance)
                  .map(Signal.Written.class::cast)
                  .forEach(outcomes::add));

      for (int sequence = 1; sequence <= 3; sequence++) {
        stalls.set(sequence == 2);
        link.send(
            "BR1",
            new Command.Setpoint(
                "BR1-t-001",
                0,
                Map.of("feed", sequence / 1000.0),
                1,
                sequence,
                CliProcess.TIMEOUT));
        int count = sequence;
        await()
            .atMost(CliProcess.TIMEOUT)
            .until(() -> outcomes.size() == count && (count == 1 || delivered.get()));
      }

      assertThat(taken).containsExactly(0.001, 0.003);
    }
  }

  private Link link(Path process, int port) {
    String text =
        """
        format: 1
        store: store
        connections: {plc: {opcua: {endpoint: "opc.tcp://127.0.0.1:%d/feedpilot", namespace: "urn:feedpilot:sandbox", timeout: 60s, heartbeat_timeout: 60s}}}
        reactors: {BR1: {process: "%s", links: {plc: {prefix: BR1}}}}
        """;
    return AgentFile.parse(text.formatted(port, process), "agent.yaml", folder).links().get("plc");
  }
}
