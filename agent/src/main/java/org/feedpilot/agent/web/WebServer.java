package org.feedpilot.agent.web;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.util.function.Consumer;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.feedpilot.agent.access.User;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves routes behind the checks of host and origin, and answers every failure in JSON. */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

  /** The spare threads accept connections, receive bodies and answer the health checks. */
  private static final int MAX_THREADS = RequestLimit.MAX_ACTIVE + 16;

  private final ConsoleSocket socket;
  private final Javalin server;

  /** Starts serving. Each route must ask {@link AccessFilter} for the role that it needs. */
  public WebServer(ConsoleSocket socket, Consumer<RoutesConfig> routes) {
    this.socket = socket;
    this.server = Javalin.create(config -> configure(config, socket, routes)).start();
  }

  private static void configure(
      JavalinConfig config, ConsoleSocket socket, Consumer<RoutesConfig> routes) {
    var threads = new QueuedThreadPool(MAX_THREADS, 4);
    threads.setName("console");
    threads.setDaemon(true);
    threads.setStopTimeout(1000);
    config.jetty.threadPool = threads;
    config.jetty.addConnector(socket::connector);
    config.jetty.modifyServer(
        server -> {
          server.insertHandler(new RequestLimit());
          server.insertHandler(new BodyBuffer());
        });
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.prefer405over404 = true;
    config.routes.before(new AccessFilter(socket.settings())::check);
    config.routes.exception(
        HttpResponseException.class,
        (e, request) -> refuse(request, e.getStatus(), e.getMessage()));
    config.routes.exception(
        InputException.class,
        (e, request) -> refuse(request, HttpStatus.BAD_REQUEST.getCode(), e.getMessage()));
    config.routes.exception(Exception.class, WebServer::failed);
    routes.accept(config.routes);
  }

  private static void failed(Exception failure, Context request) {
    LOG.error("The console could not answer a request", failure);
    String why = "Feedpilot failed to answer this. Its log says why.";
    refuse(request, HttpStatus.INTERNAL_SERVER_ERROR.getCode(), why);
  }

  private static void refuse(Context request, int status, @Nullable String why) {
    if (status == HttpStatus.UNAUTHORIZED.getCode()) {
      request.header("WWW-Authenticate", "Bearer realm=\"feedpilot\"");
    }
    new JsonFields().with("error", why).sendTo(request.status(status));
  }

  /** Where a browser on this machine finds it. */
  public String url() {
    return socket.url();
  }

  /** A link that signs its user in as an operator of this name, until the server stops. */
  public String signInLink(String name) {
    String token = socket.settings().users().issueToken(new User(name, User.Role.OPERATOR));
    // A browser sends the fragment to no server, and the page takes it out of the address.
    return url() + "#token=" + token;
  }

  @Override
  public void close() {
    server.stop();
  }
}
