package org.feedpilot.connectors.opcua;

import java.util.Optional;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.feedpilot.connectors.ValueEncoding;

/**
 * A variable on a server: {@code process value = scale * server value + offset}.
 *
 * <p>Its namespace is a URI, never an index. Indexes move when a server restarts, and the old one
 * may then name another pump.
 *
 * @param id as in {@code s=BR1.Oil} or {@code i=7}
 * @param unit what the server should state as its engineering unit; empty for any
 */
public record Tag(
    String namespace, String id, double scale, double offset, String unit, ValueEncoding encoding) {
  private static final Pattern WITH_URI = Pattern.compile("nsu=(.+?);([isgb]=.+)");
  private static final Pattern WITH_KIND = Pattern.compile("[isgb]=.+");

  /** A tag that holds one plain value. */
  public Tag(String namespace, String id, double scale, double offset, String unit) {
    this(namespace, id, scale, offset, unit, ValueEncoding.PLAIN);
  }

  /**
   * Reads an address: a bare string id, {@code i=7}, or {@code nsu=URI;i=7}.
   *
   * @param namespace the URI for addresses that name none; may be empty
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Tag parse(String address, String namespace) {
    var full = WITH_URI.matcher(address);
    if (full.matches()) {
      return parse(full.group(2), full.group(1));
    }
    if (address.startsWith("ns=") || address.startsWith("nsu=")) {
      throw new IllegalArgumentException(
          "Name the namespace by its URI, as in nsu=urn:plant;s=BR1.Oil, because indexes move when"
              + " a server restarts. `feedpilot check --list` shows addresses in this form.");
    }
    if (namespace.isEmpty()) {
      throw new IllegalArgumentException(
          "This tag has no namespace. Set namespace: on its connection, or write nsu=URI;s=NAME.");
    }
    String id = WITH_KIND.matcher(address).matches() ? address : "s=" + address;
    if (address.isBlank() || NodeId.parseSafe(id).isEmpty()) {
      throw new IllegalArgumentException("This is no node id. Write a name, i=NUMBER or g=GUID.");
    }
    return new Tag(namespace, id, 1, 0, "");
  }

  /** The same variable, with a conversion. */
  public Tag scaled(double scale, double offset, String unit) {
    return new Tag(namespace, id, scale, offset, unit, encoding);
  }

  /** The same variable, whose value is in an array or is text. */
  public Tag encoded(ValueEncoding encoding) {
    return new Tag(namespace, id, scale, offset, unit, encoding);
  }

  /** The name that messages use. */
  String name() {
    return encoding.name(id.startsWith("s=") ? id.substring(2) : id);
  }

  /** A fault of this tag. Its message starts with the tag's name. */
  OpcUaException error(String problem) {
    return new OpcUaException(name() + " " + problem);
  }

  Optional<NodeId> node(NamespaceTable namespaces) {
    return Optional.ofNullable(namespaces.getIndex(namespace))
        .map(index -> NodeId.parse(id).withNamespaceIndex(index));
  }

  double toProcess(double raw) {
    double value = scale * raw + offset;
    // What is left when the offset cancels is rounding error, and must not pass for a flow.
    return Math.abs(value) < 1e-12 * Math.abs(offset) ? 0 : value;
  }

  double toServer(double value) {
    return (value - offset) / scale;
  }
}
