package org.feedpilot.agent.web;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.util.Collections;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.engine.document.InputException;

/** The console's socket, bound before the server starts so that a taken port is a clear error. */
public record ConsoleSocket(ConsoleSettings settings, ServerSocketChannel channel) {
  private static final int DEFAULT_PORT = 8080;

  /** A browser that stops reading or writing is cut off after so long. */
  private static final int IDLE_MILLIS = 15_000;

  /** Browsers must not use up the descriptors that the journal and the links need. */
  private static final int MAX_CONNECTIONS = 256;

  /**
   * If no port is configured and the default is in use, binds a free one so that the agent starts.
   */
  public static ConsoleSocket bind(ConsoleSettings settings) {
    int port = settings.port().orElse(DEFAULT_PORT);
    try {
      try {
        return new ConsoleSocket(settings, channel(settings.host(), port));
      } catch (IOException taken) {
        if (settings.port().isPresent()) {
          throw taken;
        }
        return new ConsoleSocket(settings, channel(settings.host(), 0));
      }
    } catch (IOException e) {
      throw failure(settings.host(), port, e);
    }
  }

  /** A port may come free and an address may come up, so only a forbidden port is bad input. */
  private static RuntimeException failure(InetAddress host, int port, IOException cause) {
    String why = String.valueOf(cause.getMessage());
    String address = host.getHostAddress() + " port " + port;
    String text = "The console cannot listen on " + address + ": " + why + ". ";
    if (why.contains("Permission denied")) {
      return new InputException(text + "Choose another port, above 1023.", cause);
    }
    String cure =
        why.contains("assign")
            ? "Bring that address up, or set console.host to one of this machine's."
            : "Choose another port, or stop the program that holds this one.";
    return new UncheckedIOException(text + cure, cause);
  }

  private static ServerSocketChannel channel(InetAddress host, int port) throws IOException {
    var channel = ServerSocketChannel.open();
    try {
      return channel.bind(new InetSocketAddress(host, port));
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  ServerConnector connector(Server server, HttpConfiguration http) {
    http.setSendServerVersion(false);
    // AccessFilter checks the host's name, and lets a probe call by address.
    http.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
    var tls = settings.tls().map(ConsoleSocket::tls).orElse(null);
    var protocols = AbstractConnectionFactory.getFactories(tls, new HttpConnectionFactory(http));
    var connector = new ServerConnector(server, /* acceptors= */ 1, /* selectors= */ 1, protocols);
    connector.setHost(settings.host().getHostAddress());
    connector.setIdleTimeout(IDLE_MILLIS);
    server.addBean(new NetworkConnectionLimit(MAX_CONNECTIONS, connector));
    try {
      connector.open(channel);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return connector;
  }

  private static SslContextFactory.Server tls(SSLContext context) {
    var factory = new SslContextFactory.Server();
    factory.setSslContext(context);
    return factory;
  }

  String url() {
    return url(
        settings.host().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : settings.host());
  }

  /** Where a browser on another machine would look for it. */
  public String publicUrl() {
    if (!settings.host().isAnyLocalAddress()) {
      return url();
    }
    try {
      return settings.names().isEmpty()
          ? url(InetAddress.getLocalHost())
          : url(Collections.min(settings.names()));
    } catch (UnknownHostException e) {
      return url();
    }
  }

  public int port() {
    return channel.socket().getLocalPort();
  }

  private String url(InetAddress host) {
    return url(
        host instanceof Inet6Address ? "[" + host.getHostAddress() + "]" : host.getHostAddress());
  }

  private String url(String name) {
    String scheme = settings.tls().isPresent() ? "https://" : "http://";
    return scheme + name + ":" + port() + "/";
  }
}
