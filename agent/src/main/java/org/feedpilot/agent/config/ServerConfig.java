package org.feedpilot.agent.config;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.opcua.OpcUaLink;
import org.feedpilot.connectors.opcua.VariableList;

/** An OPC UA connection of an agent file, read without its reactors' tags, to help find those. */
public final class ServerConfig {
  private final ConnectionConfig config;

  ServerConfig(ConnectionConfig config) {
    this.config = config;
  }

  public String name() {
    return config.name();
  }

  /**
   * Connects, and lists the server's variables.
   *
   * @throws IllegalStateException with the cause and the remedy, if the server cannot be browsed
   */
  public VariableList list() {
    return new OpcUaLink(
            name(), OpcUaSection.server(config, System::getenv), List.of(), OpcUaSection::sameUnit)
        .list();
  }

  /** For each reactor, its likeliest tags as lines of the agent file. No tag is suggested twice. */
  public List<String> suggestions(VariableList variables) {
    String namespace = OpcUaSection.namespace(config.settings());
    List<ServerTag> free = new ArrayList<>();
    variables.entries().forEach(entry -> free.addAll(ServerTag.of(entry, namespace)));
    var lines = new ArrayList<String>();
    for (ReactorConnection reactor : config.reactors()) {
      lines.add("");
      lines.add(
          "    # Guessed from names and units. Check each line, and paste it under "
              + reactor.reactor()
              + ":");
      lines.add("    links:");
      lines.add("      " + name() + ":");
      new TagSuggestions(reactor, free).lines().forEach(line -> lines.add("        " + line));
    }
    return lines;
  }
}
