package org.feedpilot.connectors.opcua;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.model.variables.AnalogItemType;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.util.SubscriptionModel;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;

/** A namespace of plain variables. A read is atomic against {@link #atomically}. */
final class PlantNodes extends ManagedNamespaceWithLifecycle {
  final List<WriteValue> writes = new CopyOnWriteArrayList<>();

  /** The same writes, as the calls that brought them. */
  final List<List<WriteValue>> calls = new CopyOnWriteArrayList<>();

  /** Answers a write in the server's place, or returns null to let it through. */
  volatile Function<WriteValue, StatusCode> onWrite = write -> null;

  private final Object readLock = new Object();
  private final SubscriptionModel sampling;

  PlantNodes(OpcUaServer server, String uri) {
    super(server, uri);
    sampling = new SubscriptionModel(server, this);
    getLifecycleManager().addLifecycle(sampling);
  }

  /** Lays out a running batch with the tags of {@link LinkFixture#tags}. */
  void reactor() {
    add("Id", "b1");
    add("State", "running");
    add("Time", 0.0);
    add("Oil", 30.0);
    add("Feed", 0.0);
    add("Flow", 0.0);
    writes.clear();
    calls.clear();
    onWrite = write -> null;
  }

  /** Adds a writable variable of its value's type, in place of any of that name. */
  UaVariableNode add(String name, Object value) {
    remove(name);
    var node =
        new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
            .setNodeId(newNodeId(name))
            .setBrowseName(newQualifiedName(name))
            .setDisplayName(LocalizedText.english(name))
            .setTypeDefinition(NodeIds.BaseDataVariableType)
            .setDataType(new Variant(value).getDataType().orElseThrow().getNodeId())
            .setAccessLevel(AccessLevel.READ_WRITE)
            .setUserAccessLevel(AccessLevel.READ_WRITE)
            .setValue(new DataValue(new Variant(value)))
            .buildAndAdd();
    node.addReference(
        new Reference(
            node.getNodeId(), NodeIds.Organizes, NodeIds.ObjectsFolder.expanded(), false));
    return node;
  }

  void remove(String name) {
    getNodeManager().getNode(newNodeId(name)).ifPresent(node -> node.delete());
  }

  void readOnly(String name) {
    node(name).setUserAccessLevel(AccessLevel.toValue(AccessLevel.READ_ONLY));
  }

  void unit(String name, String unit) {
    var text = LocalizedText.english(unit);
    node(name).setProperty(AnalogItemType.ENGINEERING_UNITS, new EUInformation("", -1, text, text));
  }

  void set(String name, Object value) {
    node(name)
        .setValue(value instanceof DataValue whole ? whole : new DataValue(new Variant(value)));
  }

  Object get(String name) {
    return node(name).getValue().value().value();
  }

  void atomically(Runnable changes) {
    synchronized (readLock) {
      changes.run();
    }
  }

  /** Subscriptions stay alive, and report no change. */
  void stopSampling() {
    sampling.onDataItemsDeleted(sampling.getDataItems());
  }

  private UaVariableNode node(String name) {
    return (UaVariableNode) getNodeManager().getNode(newNodeId(name)).orElseThrow();
  }

  @Override
  public List<DataValue> read(
      ReadContext context, Double maxAge, TimestampsToReturn timestamps, List<ReadValueId> ids) {
    synchronized (readLock) {
      return super.read(context, maxAge, timestamps, ids);
    }
  }

  @Override
  public List<StatusCode> write(WriteContext context, List<WriteValue> values) {
    calls.add(List.copyOf(values));
    writes.addAll(values);
    return values.stream()
        .map(
            value -> {
              StatusCode answer = onWrite.apply(value);
              return answer != null ? answer : super.write(context, List.of(value)).get(0);
            })
        .toList();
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
}
