package org.feedpilot.agent.access;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.feedpilot.engine.document.Node;

/**
 * The agent file's {@code console} section.
 *
 * @param port absent if the file leaves the choice to the console
 * @param names the host names that it accepts, besides localhost and addresses
 * @param publicMetrics whether /metrics needs no credential even where all else does
 */
public record ConsoleSettings(
    InetAddress host,
    Optional<Integer> port,
    Set<String> names,
    Users users,
    Optional<SSLContext> tls,
    boolean publicMetrics) {
  private static final Node EMPTY = Node.parseJson("{}", "defaults");
  private static final Pattern NAME = Pattern.compile("[a-z0-9_]([a-z0-9_.-]{0,251}[a-z0-9])?");
  private static final Pattern ADDRESS =
      Pattern.compile("(\\d{1,3}\\.){3}\\d{1,3}|\\[[0-9a-f:.]+]");

  /** Reads the section, and refuses one that would open the plant to a network. */
  public static ConsoleSettings read(
      Optional<Node> console, Path folder, Map<String, String> environment) {
    Node section = console.orElse(EMPTY);
    section.allow("host", "port", "names", "users", "tls", "allow_plain_http", "public_metrics");

    var users = new Users();
    section.entries("users").forEach((name, user) -> users.read(name, user, environment));
    Optional<InetAddress> host = section.find("host").map(ConsoleSettings::host);
    var settings =
        new ConsoleSettings(
            host.orElseGet(InetAddress::getLoopbackAddress),
            section.find("port").map(ConsoleSettings::port),
            Set.copyOf(section.items("names", ConsoleSettings::name)),
            users,
            section.find("tls").map(tls -> Tls.read(tls, folder, environment)),
            flag(section, "public_metrics"));
    boolean plainHttpAllowed = flag(section, "allow_plain_http");
    if (!settings.isLocal() && users.isEmpty()) {
      throw section.error(
          "other machines can reach this console, and it has no users. Add one with 'feedpilot credential NAME'.");
    }
    if (!settings.host().isLoopbackAddress() && settings.tls().isEmpty() && !plainHttpAllowed) {
      throw section.error(
          "tokens would cross the network in clear. Add \"tls\", or accept that with \"allow_plain_http: true\".");
    }
    return settings;
  }

  /** Whether only this machine can reach it. A name on loopback is that of a proxy for others. */
  public boolean isLocal() {
    return host.isLoopbackAddress() && names.isEmpty();
  }

  /**
   * Whether a request's Host header means this console. Another site can point its own name at this
   * address, but it cannot make a browser call an address or localhost by that name.
   */
  public boolean acceptsHost(String hostHeader) {
    String name = hostHeader.toLowerCase(Locale.ROOT).replaceFirst(":\\d+$", "");
    return name.equals("localhost") || names.contains(name) || ADDRESS.matcher(name).matches();
  }

  private static InetAddress host(Node node) {
    try {
      return InetAddress.getByName(node.text());
    } catch (UnknownHostException e) {
      throw node.error("this is no address. Write one of this machine's, or 0.0.0.0 for all.");
    }
  }

  private static int port(Node node) {
    if (node.integer() < 0 || node.integer() > 65_535) {
      throw node.error("a port is from 1 to 65535. Write 0 for any free one.");
    }
    return node.integer();
  }

  private static String name(Node node) {
    String name = node.text().toLowerCase(Locale.ROOT);
    if (!NAME.matcher(name).matches()) {
      throw node.error("write a host name alone, with no scheme, port or wildcard.");
    }
    return name;
  }

  private static boolean flag(Node section, String key) {
    return section.find(key).map(Node::flag).orElse(false);
  }
}
