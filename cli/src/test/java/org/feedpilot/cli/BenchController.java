package org.feedpilot.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilters;
import org.eclipse.milo.opcua.sdk.server.util.SubscriptionModel;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;

/** A real OPC UA server on loopback with a few tags, which a test defines. */
final class BenchController extends ManagedNamespaceWithLifecycle implements AutoCloseable {
  static final String NAMESPACE = "urn:test:bench";

  final String endpoint;
  private final SubscriptionModel sampling;

  private BenchController(OpcUaServer server, int port) {
    super(server, NAMESPACE);
    endpoint = "opc.tcp://127.0.0.1:" + port;
    sampling = new SubscriptionModel(server, this);
    getLifecycleManager().addLifecycle(sampling);
    startup();
    server.startup().join();
  }

  static BenchController start() {
    int port;
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    var endpoint =
        EndpointConfig.newBuilder()
            .setBindAddress("127.0.0.1")
            .setHostname("127.0.0.1")
            .setBindPort(port)
            .build();
    var config =
        OpcUaServerConfig.builder()
            .setApplicationName(LocalizedText.english("Bench"))
            .setApplicationUri("urn:test:bench-server")
            .setCertificateManager(new DefaultCertificateManager(new MemoryCertificateQuarantine()))
            .setEndpoints(Set.of(endpoint))
            .build();
    return new BenchController(
        new OpcUaServer(
            config,
            profile -> new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build())),
        port);
  }

  /** Adds a tag of its value's type. Reads and writes hold this object's lock. */
  void tag(String name, Supplier<Object> value, Consumer<Object> write) {
    UaVariableNode node =
        new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
            .setNodeId(newNodeId(name))
            .setBrowseName(newQualifiedName(name))
            .setDisplayName(LocalizedText.english(name))
            .setTypeDefinition(NodeIds.BaseDataVariableType)
            .setDataType(new Variant(value.get()).getDataType().orElseThrow().getNodeId())
            .setAccessLevel(AccessLevel.READ_WRITE)
            .setUserAccessLevel(AccessLevel.READ_WRITE)
            .buildAndAdd();
    node.getFilterChain()
        .addLast(
            AttributeFilters.getSetValue(
                context -> new DataValue(new Variant(value.get())),
                (context, written) -> {
                  synchronized (this) {
                    write.accept(written.value().value());
                  }
                }));
  }

  void tag(String name, Supplier<Object> value) {
    tag(name, value, ignored -> {});
  }

  @Override
  public synchronized List<DataValue> read(
      ReadContext context, Double maxAge, TimestampsToReturn timestamps, List<ReadValueId> ids) {
    return super.read(context, maxAge, timestamps, ids);
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    sampling.onDataItemsCreated(items);
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {
    sampling.onDataItemsModified(items);
  }

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    sampling.onDataItemsDeleted(items);
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    sampling.onMonitoringModeChanged(items);
  }

  @Override
  public void close() {
    getServer().shutdown().join();
    shutdown();
  }
}
