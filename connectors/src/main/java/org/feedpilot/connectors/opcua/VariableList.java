package org.feedpilot.connectors.opcua;

import java.util.List;

/**
 * A server's variables, outside the standard's own namespace.
 *
 * @param complete false if the server has more nodes than a listing visits
 */
public record VariableList(List<Entry> entries, boolean complete) {
  /**
   * One variable, all as text.
   *
   * @param path its place in the server's folders
   * @param address as an agent file takes it
   * @param type with its length in brackets, for an array
   * @param value an array's first values are separated by semicolons
   */
  public record Entry(
      String path, String address, String type, String access, String value, String unit) {}
}
