package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;

/** Where each tag is, and its type and access. It holds for one session only. */
final class TagResolver {
  private static final List<AttributeId> ATTRIBUTES =
      List.of(AttributeId.DataType, AttributeId.UserAccessLevel, AttributeId.Value);
  private static final int READ = 1;
  private static final int WRITE = 2;

  private final OpcUaSession session;
  private final Map<Tag, ResolvedTag> found = new HashMap<>();
  private final Map<Tag, String> missing = new HashMap<>();
  private final Set<Tag> invalidated = new HashSet<>();

  TagResolver(OpcUaSession session) {
    this.session = session;
  }

  Optional<ResolvedTag> find(Tag tag) {
    return Optional.ofNullable(found.get(tag));
  }

  ResolvedTag get(Tag tag) throws OpcUaException {
    return find(tag).orElseThrow(() -> new OpcUaException(missing.getOrDefault(tag, absent(tag))));
  }

  /** Makes the next lookup read this tag's type and access again. */
  void invalidate(Tag tag) {
    invalidated.add(tag);
  }

  /** The server no longer knows this tag's node. */
  void forget(Tag tag) {
    found.remove(tag);
  }

  /** Looks up the tags that are missing or invalidated. Returns whether any new one was found. */
  boolean lookUp(Collection<Tag> tags) throws OpcUaException {
    List<Tag> wanted =
        tags.stream()
            .filter(tag -> !found.containsKey(tag) || invalidated.contains(tag))
            .distinct()
            .toList();
    invalidated.clear();
    if (wanted.isEmpty()) {
      return false;
    }
    NamespaceTable namespaces = session.namespaces();
    var asked = new ArrayList<Tag>();
    var items = new ArrayList<ReadValueId>();
    for (Tag tag : wanted) {
      Optional<NodeId> node = tag.node(namespaces);
      if (node.isPresent()) {
        asked.add(tag);
        ATTRIBUTES.forEach(attribute -> items.add(OpcUaSession.attribute(node.get(), attribute)));
      } else {
        missing.put(tag, withoutNamespace(tag, namespaces));
      }
    }
    List<DataValue> values = session.read(items);
    int before = found.size();
    for (int i = 0; i < asked.size(); i++) {
      int at = i * ATTRIBUTES.size();
      register(asked.get(i), items.get(at).getNodeId(), values.subList(at, at + ATTRIBUTES.size()));
    }
    return found.size() > before;
  }

  private void register(Tag tag, NodeId node, List<DataValue> attributes) {
    StatusCode status = attributes.get(0).statusCode();
    if (isUnknown(status) || isUnknown(attributes.get(2).statusCode())) {
      missing.put(tag, absent(tag));
    } else if (attributes.get(0).value().value() instanceof NodeId declared) {
      int access =
          attributes.get(1).value().value() instanceof Number n ? n.intValue() : READ | WRITE;
      OpcUaDataType type = type(declared, attributes.get(2));
      found.put(tag, new ResolvedTag(tag, node, type, (access & READ) != 0, (access & WRITE) != 0));
      missing.remove(tag);
    } else {
      missing.put(
          tag, tag.name() + " is no readable variable (" + OpcUaException.name(status) + ").");
    }
  }

  /** If the declared type is abstract or a vendor's own, the value's type is used. */
  private static OpcUaDataType type(NodeId declared, DataValue value) {
    OpcUaDataType builtin = OpcUaDataType.fromNodeId(declared);
    return builtin != null && builtin != OpcUaDataType.Variant
        ? builtin
        : value.value().getDataType().orElse(OpcUaDataType.Double);
  }

  static boolean isUnknown(StatusCode status) {
    return status.value() == StatusCodes.Bad_NodeIdUnknown
        || status.value() == StatusCodes.Bad_NodeIdInvalid;
  }

  private static String absent(Tag tag) {
    return tag.name() + " is not on the server. `feedpilot check --list` shows what is.";
  }

  private static String withoutNamespace(Tag tag, NamespaceTable namespaces) {
    return "%s is not on the server, which has no namespace %s. It has %s."
        .formatted(tag.name(), tag.namespace(), String.join(", ", namespaces.toArray()));
  }
}
