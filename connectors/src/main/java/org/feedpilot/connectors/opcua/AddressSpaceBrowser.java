package org.feedpilot.connectors.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.BrowseHelper;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseDirection;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseResultMask;
import org.eclipse.milo.opcua.stack.core.types.enumerated.NodeClass;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.ReferenceDescription;
import org.feedpilot.connectors.PlantText;
import org.jspecify.annotations.Nullable;

/** Walks a server's folders to find its variables and their units. */
final class AddressSpaceBrowser {
  private static final int MAX_NODES = 20_000;
  private static final int MAX_ELEMENTS = 16;

  private record BrowsedNode(NodeId node, String path, Optional<Tag> tag) {}

  private record FoundVariable(String path, String unit) {}

  private AddressSpaceBrowser() {}

  static VariableList list(OpcUaSession session) throws OpcUaException {
    NamespaceTable namespaces = session.namespaces();
    var found = new LinkedHashMap<Tag, FoundVariable>();
    var seen = new HashSet<>(Set.of(NodeIds.Server));
    var queue =
        new ArrayDeque<>(List.of(new BrowsedNode(NodeIds.ObjectsFolder, "", Optional.empty())));
    for (int visited = 0; visited < MAX_NODES && !queue.isEmpty(); visited++) {
      BrowsedNode place = queue.remove();
      List<ReferenceDescription> children = children(session, place.node());
      if (place.tag().isPresent()) {
        found.put(place.tag().get(), new FoundVariable(place.path(), unit(session, children)));
      }
      for (ReferenceDescription child : children) {
        Optional<NodeId> node = child.getNodeId().toNodeId(namespaces);
        boolean standardProperty =
            child.getReferenceTypeId().equals(NodeIds.HasProperty)
                && child.getBrowseName().namespaceIndex().intValue() == 0;
        if (node.isPresent() && !standardProperty && seen.add(node.get())) {
          String path = place.path() + "/" + child.getBrowseName().name();
          boolean variable = child.getNodeClass() == NodeClass.Variable;
          Optional<Tag> tag = variable ? tag(node.get(), namespaces) : Optional.empty();
          queue.add(new BrowsedNode(node.get(), path, tag));
        }
      }
    }
    return new VariableList(describe(session, found), queue.isEmpty());
  }

  private static List<VariableList.Entry> describe(
      OpcUaSession session, Map<Tag, FoundVariable> found) throws OpcUaException {
    var resolver = new TagResolver(session);
    resolver.lookUp(found.keySet());
    var scan = new Scan(session, resolver, List.copyOf(found.keySet()));
    var entries = new ArrayList<VariableList.Entry>();
    found.forEach(
        (tag, place) -> {
          Optional<ResolvedTag> variable = resolver.find(tag);
          String address = "nsu=" + tag.namespace() + ";" + tag.id();
          String type =
              variable
                  .map(
                      v ->
                          v.type().name()
                              + length(scan, tag).stream()
                                  .mapToObj(n -> "[" + n + "]")
                                  .findAny()
                                  .orElse(""))
                  .orElse("");
          String access = variable.map(AddressSpaceBrowser::access).orElse("none");
          entries.add(
              new VariableList.Entry(
                  place.path(), address, type, access, value(scan, tag), place.unit()));
        });
    entries.sort(Comparator.comparing(VariableList.Entry::path));
    return entries;
  }

  private static String access(ResolvedTag variable) {
    if (variable.writable()) {
      return variable.readable() ? "read, write" : "write";
    }
    return variable.readable() ? "read" : "none";
  }

  /** The length of a tag that holds an array. */
  private static OptionalInt length(Scan scan, Tag tag) {
    try {
      return scan.get(tag).value().value() instanceof Object[] array
          ? OptionalInt.of(array.length)
          : OptionalInt.empty();
    } catch (OpcUaException unreadable) {
      return OptionalInt.empty();
    }
  }

  /** A value as text, or the first of an array's. */
  private static String value(Scan scan, Tag tag) {
    try {
      DataValue value = scan.get(tag);
      if (!value.statusCode().isGood()) {
        return OpcUaException.name(value.statusCode());
      }
      return value.value().value() instanceof Object[] array
          ? Stream.of(array)
              .limit(MAX_ELEMENTS)
              .map(AddressSpaceBrowser::text)
              .collect(Collectors.joining("; "))
          : text(value.value().value());
    } catch (OpcUaException unreadable) {
      return "";
    }
  }

  private static String text(@Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      return PlantText.number(((Number) value).doubleValue());
    }
    if (value instanceof DateTime date) {
      return date.getJavaInstant().truncatedTo(ChronoUnit.SECONDS).toString();
    }
    String text =
        PlantText.printable(
            Objects.toString(value instanceof LocalizedText words ? words.text() : value, ""));
    return text.length() > PlantText.MAX_LENGTH ? "" : text;
  }

  /** The engineering unit that a variable states, or nothing. */
  static String unit(OpcUaSession session, NodeId variable) throws OpcUaException {
    return unit(session, children(session, variable));
  }

  private static String unit(OpcUaSession session, List<ReferenceDescription> children)
      throws OpcUaException {
    for (ReferenceDescription child : children) {
      Optional<NodeId> node = child.getNodeId().toNodeId(session.client().getNamespaceTable());
      if (node.isPresent() && "EngineeringUnits".equals(child.getBrowseName().name())) {
        Object unit = session.value(node.get()).value().value();
        if (unit instanceof ExtensionObject packed) {
          unit = packed.decode(session.client().getStaticEncodingContext());
        }
        if (unit instanceof EUInformation information) {
          unit = information.getDisplayName().text();
        }
        return unit instanceof String text ? text.strip() : "";
      }
    }
    return "";
  }

  private static List<ReferenceDescription> children(OpcUaSession session, NodeId node)
      throws OpcUaException {
    var browse =
        new BrowseDescription(
            node,
            BrowseDirection.Forward,
            NodeIds.HierarchicalReferences,
            true,
            uint(NodeClass.Object.getValue() | NodeClass.Variable.getValue()),
            uint(BrowseResultMask.All.getValue()));
    return session.await(BrowseHelper.browse(session.client(), browse, uint(0)));
  }

  private static Optional<Tag> tag(NodeId node, NamespaceTable namespaces) {
    if (node.getNamespaceIndex().intValue() == 0) {
      return Optional.empty();
    }
    String id = node.toParseableString().replaceFirst("^ns=\\d+;", "");
    return Optional.ofNullable(namespaces.get(node.getNamespaceIndex()))
        .map(uri -> new Tag(uri, id, 1, 0, ""));
  }
}
