package org.feedpilot.agent.config;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.opcua.OpcUaLink;
import org.feedpilot.connectors.opcua.ReactorTags;
import org.feedpilot.connectors.opcua.ServerSettings;
import org.feedpilot.connectors.opcua.ServerSettings.LinkTiming;
import org.feedpilot.connectors.opcua.ServerSettings.Login;
import org.feedpilot.connectors.opcua.ServerSettings.SecurityMode;
import org.feedpilot.connectors.opcua.Tag;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.layout.Unit;
import org.jspecify.annotations.Nullable;

/** Reads a connection's {@code opcua:} section. */
final class OpcUaSection {
  private static final Pattern LOOPBACK =
      Pattern.compile(
          "localhost|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}|\\[::1]", Pattern.CASE_INSENSITIVE);
  private static final Pattern AUTHORITY = Pattern.compile("([^:@]+|\\[[^@]+])(?::(\\d{1,5}))?");

  private OpcUaSection() {}

  static Link read(ConnectionConfig config) {
    ServerSettings server = server(config, System::getenv);
    String namespace = namespace(config.settings());
    var written = new HashMap<Tag, String>();
    var reactors =
        config.reactors().stream().map(r -> new OpcUaTags(r, namespace, written).read()).toList();
    return new OpcUaLink(config.name(), server, reactors, OpcUaSection::sameUnit);
  }

  static PlantFeatures features(Node section, ReactorConnection reactor) {
    // Commands that open no link need no namespace, and the features do not depend on it.
    String namespace = namespace(section).isEmpty() ? "urn:unnamed" : namespace(section);
    ReactorTags tags = new OpcUaTags(reactor, namespace, new HashMap<>()).read();
    return new PlantFeatures(
        tags.batch().isPresent(), !tags.setpoints().isEmpty(), tags.agentHeartbeat().isPresent());
  }

  static String namespace(Node section) {
    return section.find("namespace").map(Node::text).orElse("");
  }

  static ServerSettings server(
      ConnectionConfig config, Function<String, @Nullable String> environment) {
    Node section = config.settings();
    section.allow(
        "endpoint",
        "namespace",
        "security",
        "login",
        "pki",
        "interval",
        "poll",
        "timeout",
        "heartbeat_timeout");
    Node endpoint = section.get("endpoint");
    // By spelling alone: a name that resolves to loopback today may not tomorrow.
    boolean loopback = LOOPBACK.matcher(host(endpoint)).matches();
    SecurityMode defaultSecurity = loopback ? SecurityMode.NONE : SecurityMode.ENCRYPT;
    Path folder = config.folder();
    Optional<Node> login = section.find("login");
    Optional<Path> pki = section.find("pki").map(node -> folder.resolve(node.text()));
    return new ServerSettings(
        endpoint.text(),
        section.find("security").map(it -> it.choice(SecurityMode.class)).orElse(defaultSecurity),
        login.isPresent() ? login(login.get(), folder, environment) : new Login.Anonymous(),
        pki.orElse(config.store().resolve("pki")),
        timing(section));
  }

  private static String host(Node endpoint) {
    try {
      var uri = new URI(endpoint.text());
      // Taken from the authority, since URI finds no host in a name with an underscore.
      var parts = AUTHORITY.matcher(Optional.ofNullable(uri.getRawAuthority()).orElse(""));
      if ("opc.tcp".equals(uri.getScheme())
          && parts.matches()
          && (parts.group(2) == null || Integer.parseInt(parts.group(2)) <= 0xFFFF)) {
        return parts.group(1);
      }
    } catch (URISyntaxException e) {
      // Refused below, with the others.
    }
    throw endpoint.error("expected an address such as opc.tcp://plc1:4840.");
  }

  private static Login login(
      Node login, Path folder, Function<String, @Nullable String> environment) {
    if (login.find("password").isPresent()) {
      Node secret = login.get("password");
      throw secret.error(
          "a password does not belong in this file. Put it in an environment variable, and"
              + " name that with password_env.");
    }
    login.allow("user", "password_env", "certificate", "key");
    if (login.find("certificate").isPresent() || login.find("key").isPresent()) {
      if (login.find("user").isPresent() || login.find("password_env").isPresent()) {
        throw login.error("give either user and password_env, or certificate and key.");
      }
      return new Login.Certificate(
          file(login.get("certificate"), folder), file(login.get("key"), folder));
    }
    String user = login.get("user").text();
    Node variable = login.get("password_env");
    String password = environment.apply(variable.text());
    if (password == null) {
      throw variable.error("this environment variable is not set. Set it to the password.");
    }
    return new Login.Password(user, password);
  }

  private static Path file(Node name, Path folder) {
    Path file = folder.resolve(name.text());
    if (!Files.isRegularFile(file)) {
      throw name.error("there is no file " + Documents.printable(file.toString()) + ".");
    }
    return file;
  }

  private static LinkTiming timing(Node section) {
    LinkTiming defaults = LinkTiming.DEFAULT;
    var timing =
        new LinkTiming(
            LinkValues.duration(section, "interval", defaults.interval()),
            LinkValues.duration(section, "poll", defaults.poll()),
            LinkValues.duration(section, "timeout", defaults.timeout()),
            LinkValues.duration(section, "heartbeat_timeout", defaults.heartbeatTimeout()));
    if (timing.interval().compareTo(timing.poll()) > 0) {
      throw section.error("interval is longer than poll. Shorten it, or lengthen poll.");
    }
    if (timing.poll().multipliedBy(2).compareTo(timing.heartbeatTimeout()) > 0) {
      throw section.error("heartbeat_timeout must be at least twice poll. Lengthen it.");
    }
    return timing;
  }

  static boolean sameUnit(String one, String other) {
    return Unit.of(one)
        .to(Unit.of(other))
        .filter(c -> Math.abs(c.apply(0)) < 1e-9 && Math.abs(c.apply(1) - 1) < 1e-9)
        .isPresent();
  }
}
