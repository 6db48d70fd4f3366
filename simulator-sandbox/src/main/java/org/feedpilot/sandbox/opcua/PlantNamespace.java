package org.feedpilot.sandbox.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.model.variables.AnalogUnitType;
import org.eclipse.milo.opcua.sdk.server.nodes.UaFolderNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilters;
import org.eclipse.milo.opcua.sdk.server.util.SubscriptionModel;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.feedpilot.sandbox.opcua.ServedTags.ServedTag;
import org.feedpilot.sandbox.opcua.ServedTags.TimedSnapshot;

/** The reactors' tags as folders and variables. One Read call sees each reactor at one instant. */
final class PlantNamespace extends ManagedNamespaceWithLifecycle {
  /** The snapshots that this thread's Read call has used so far. */
  private static final ThreadLocal<Map<ServedTags, TimedSnapshot>> READ_SNAPSHOTS =
      ThreadLocal.withInitial(HashMap::new);

  private final SubscriptionModel subscriptions;

  PlantNamespace(OpcUaServer server, List<ServedTags> reactors) {
    super(server, OpcUaPlantServer.NAMESPACE);
    subscriptions = new SubscriptionModel(server, this);
    getLifecycleManager().addLifecycle(subscriptions);
    getLifecycleManager()
        .addStartupTask(
            () -> reactors.forEach(reactor -> reactor.tags().forEach(tag -> add(reactor, tag))));
  }

  @Override
  public List<DataValue> read(
      ReadContext context, Double maxAge, TimestampsToReturn timestamps, List<ReadValueId> ids) {
    READ_SNAPSHOTS.remove();
    try {
      return super.read(context, maxAge, timestamps, ids);
    } finally {
      READ_SNAPSHOTS.remove();
    }
  }

  private void add(ServedTags reactor, ServedTag tag) {
    var access = tag.write() == null ? AccessLevel.READ_ONLY : AccessLevel.READ_WRITE;
    UaVariableNode node =
        new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
            .setNodeId(newNodeId(tag.path()))
            .setBrowseName(newQualifiedName(leaf(tag.path())))
            .setDisplayName(LocalizedText.english(leaf(tag.path())))
            .setDataType(tag.type())
            .setTypeDefinition(NodeIds.BaseDataVariableType)
            .setAccessLevel(access)
            .setUserAccessLevel(access)
            .build();
    attach(node, tag.path());
    if (!tag.unit().isEmpty()) {
      var unit = LocalizedText.english(tag.unit());
      node.setProperty(AnalogUnitType.ENGINEERING_UNITS, new EUInformation(null, -1, unit, unit));
    }
    var filter =
        AttributeFilters.getSetValue(
            context -> read(reactor, tag), (context, value) -> write(tag, value));
    node.getFilterChain().addLast(filter);
  }

  private static DataValue read(ServedTags reactor, ServedTag tag) {
    return tag.read().apply(READ_SNAPSHOTS.get().computeIfAbsent(reactor, ServedTags::latest));
  }

  private static void write(ServedTag tag, DataValue value) {
    Predicate<Number> write = tag.write();
    if (write == null || !(value.value().value() instanceof Number number) || !write.test(number)) {
      throw new UaRuntimeException(StatusCodes.Bad_OutOfRange);
    }
  }

  /** Adds a node to the folder that its path names, which is created if it is missing. */
  private void attach(UaNode node, String path) {
    int dot = path.lastIndexOf('.');
    NodeId parent = dot < 0 ? NodeIds.ObjectsFolder : folder(path.substring(0, dot));
    getNodeManager().addNode(node);
    node.addReference(new Reference(node.getNodeId(), NodeIds.Organizes, parent.expanded(), false));
  }

  private NodeId folder(String path) {
    NodeId id = newNodeId(path);
    if (!getNodeManager().containsNode(id)) {
      String name = leaf(path);
      var label = LocalizedText.english(name);
      attach(new UaFolderNode(getNodeContext(), id, newQualifiedName(name), label), path);
    }
    return id;
  }

  private static String leaf(String path) {
    return path.substring(path.lastIndexOf('.') + 1);
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    subscriptions.onDataItemsCreated(items);
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {
    subscriptions.onDataItemsModified(items);
  }

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    subscriptions.onDataItemsDeleted(items);
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    subscriptions.onMonitoringModeChanged(items);
  }
}
