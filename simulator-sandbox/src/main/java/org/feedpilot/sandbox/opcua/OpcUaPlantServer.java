package org.feedpilot.sandbox.opcua;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSnapshot.LinkState;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves a plant over OPC UA. The reactors share the server, so a lost link or a restart at any of
 * them disconnects all.
 */
public final class OpcUaPlantServer implements AutoCloseable {
  public static final String NAMESPACE = "urn:feedpilot:sandbox";
  static final String HOST = "127.0.0.1";
  static final String PATH = "/feedpilot";

  private static final Logger LOG = LoggerFactory.getLogger(OpcUaPlantServer.class);

  private final List<ServedTags> reactors;
  private final InetSocketAddress address;
  private final OpcUaServerConfig config;
  private final OpcTcpServerTransport transport =
      new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build());

  /** Applies link faults in order, outside the reactors' locks. Its thread ends when idle. */
  private final ExecutorService faults =
      new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>());

  private OpcUaServer server;
  private PlantNamespace namespace;
  private LinkState link = LinkState.UP;
  private int restarts;
  private boolean closed;

  /** Starts listening on loopback. Port 0 takes any free one. */
  public OpcUaPlantServer(Plant plant, int port, ServerSecurity security) {
    address = new InetSocketAddress(InetAddress.getLoopbackAddress(), resolvePort(port));
    config = ServerSetup.configure(security, address.getPort());
    reactors = plant.reactors().stream().map(ServedTags::new).toList();
    startServer();
    plant.reactors().forEach(this::followLink);
  }

  public String endpoint() {
    return "opc.tcp://" + HOST + ":" + address.getPort() + PATH;
  }

  /** Milo needs its port beforehand, and does not say why it could not bind one. */
  private static int resolvePort(int port) {
    try (var socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
      return socket.getLocalPort();
    } catch (IOException e) {
      String problem = "cannot listen on " + HOST + ":" + port + ": " + e.getMessage();
      throw new InputException(problem + ". Choose another port.", e);
    }
  }

  private void startServer() {
    server = new OpcUaServer(config, profile -> transport);
    // As on real servers, the namespace's index is not the same after a restart.
    if (restarts % 2 == 1) {
      server.getNamespaceTable().add(NAMESPACE + ":spare");
    }
    namespace = new PlantNamespace(server, reactors);
    namespace.startup();
    server.startup().join();
  }

  private void followLink(SimulatedReactor reactor) {
    var last = new AtomicReference<>(LinkState.UP);
    reactor.watch(
        snapshot -> {
          if (last.getAndSet(snapshot.link()) != snapshot.link()) {
            var links = reactors.stream().map(tags -> tags.latest().snapshot().link());
            LinkState worst = links.max(Comparator.naturalOrder()).orElseThrow();
            faults.execute(() -> changeLinkState(worst));
          }
        });
  }

  private synchronized void changeLinkState(LinkState next) {
    if (closed || next == link || (link == LinkState.RESTARTING && next == LinkState.LOST)) {
      return;
    }
    try {
      if (next == LinkState.LOST) {
        transport.unbind();
      } else if (next == LinkState.RESTARTING) {
        shutDown();
        restarts++;
      } else if (link == LinkState.LOST) {
        transport.bind(server.getApplicationContext(), address);
      } else {
        startServer();
      }
      link = next;
    } catch (Exception e) {
      LOG.error("The sandbox cannot listen on {} again: {}", endpoint(), e.toString());
    }
  }

  private void shutDown() {
    server.shutdown().join();
    namespace.shutdown();
  }

  @Override
  public synchronized void close() {
    if (!closed && link != LinkState.RESTARTING) {
      shutDown();
    }
    closed = true;
  }
}
