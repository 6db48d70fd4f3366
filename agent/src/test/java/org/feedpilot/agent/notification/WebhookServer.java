package org.feedpilot.agent.notification;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;

/** A webhook's receiver on loopback, which can be made to fail. */
final class WebhookServer implements AutoCloseable {
  final Queue<Node> accepted = new ConcurrentLinkedQueue<>();
  final Queue<Node> refused = new ConcurrentLinkedQueue<>();
  final AtomicInteger failuresLeft = new AtomicInteger();
  volatile String authorization;
  private final HttpServer server;

  WebhookServer() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          boolean fails = failuresLeft.getAndUpdate(n -> Math.max(0, n - 1)) > 0;
          authorization = exchange.getRequestHeaders().getFirst("Authorization");
          (fails ? refused : accepted).add(Node.parseJson(body, "post"));
          exchange.sendResponseHeaders(fails ? 503 : 204, -1);
          exchange.close();
        });
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/secret-path";
  }

  /** Every notification that it has accepted, out of its digest. */
  List<Node> notifications() {
    return accepted.stream()
        .flatMap(post -> Stream.concat(Stream.of(post), post.get("more").items().stream()))
        .toList();
  }

  /** The same, each as its event and id. */
  List<String> heard() {
    return notifications().stream()
        .map(it -> it.get("event").text() + " " + it.get("id").text())
        .toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
