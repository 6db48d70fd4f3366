package org.feedpilot.agent.config;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.journal.JournalLimits;
import org.feedpilot.connectors.Link;
import org.feedpilot.engine.document.Node;

/**
 * An agent file, checked whole. Its links are not started, so it serves one agent.
 *
 * @param folder the file's, from which its relative paths count
 * @param store the agent's own folder
 * @param links by connection name
 * @param console the {@code console} section, unread
 * @param refit the {@code refit} section, unread
 * @param hash the SHA-256 of the file's content, less comments and layout
 * @param notifications the {@code notify} section, unread
 */
public record AgentFile(
    Path folder,
    Path store,
    Map<String, Link> links,
    List<ReactorConfig> reactors,
    Optional<Node> console,
    Optional<Node> refit,
    String hash,
    JournalLimits journal,
    Optional<Node> notifications,
    Optional<FleetConfig> fleet) {

  /** One that joins no fleet. */
  public AgentFile(
      Path folder,
      Path store,
      Map<String, Link> links,
      List<ReactorConfig> reactors,
      Optional<Node> console,
      Optional<Node> refit,
      String hash,
      JournalLimits journal,
      Optional<Node> notifications) {
    this(
        folder,
        store,
        links,
        reactors,
        console,
        refit,
        hash,
        journal,
        notifications,
        Optional.empty());
  }

  /** One without a {@code journal} or {@code notify} section. */
  public AgentFile(
      Path folder,
      Path store,
      Map<String, Link> links,
      List<ReactorConfig> reactors,
      Optional<Node> console,
      Optional<Node> refit,
      String hash) {
    this(
        folder,
        store,
        links,
        reactors,
        console,
        refit,
        hash,
        JournalLimits.DEFAULT,
        Optional.empty());
  }

  /** Whether a reactor is one of those that the members of a fleet share. */
  public boolean shares(String reactor) {
    return fleet.filter(it -> it.shares(reactor)).isPresent();
  }

  /** Those reactors, in the file's order. */
  public List<ReactorConfig> sharedReactors() {
    return reactors.stream().filter(it -> shares(it.name())).toList();
  }

  public static AgentFile read(Path file) {
    return new AgentReader(file).read();
  }

  /** Reads text; {@code source} names it in errors. */
  public static AgentFile parse(String text, String source, Path folder) {
    return new AgentReader(Node.parse(text, source), folder).read();
  }

  /** The store that a file names, without reading its processes, policies or secrets. */
  public static Path storeOf(Path file) {
    return new AgentReader(file).store();
  }

  /** A file's links, unstarted. Its policies need not exist yet. */
  public static Map<String, Link> linksOf(Path file) {
    return new AgentReader(file).links();
  }

  /** The fleet that a file joins. Its policies need not exist yet. */
  public static Optional<FleetConfig> fleetOf(Path file) {
    return new AgentReader(file).fleet();
  }

  /** A file's OPC UA connections. Its reactors' tags may be wrong or missing. */
  public static List<ServerConfig> serversOf(Path file) {
    return new AgentReader(file).servers();
  }

  /** A file's {@code notify} section, unread. */
  public static Optional<Node> notificationsOf(Path file) {
    return Node.read(file).find("notify");
  }

  /** A file's reactors, without reading its connections' secrets. */
  public static List<ReactorConfig> reactorsOf(Path file) {
    return new AgentReader(file).reactors();
  }
}
