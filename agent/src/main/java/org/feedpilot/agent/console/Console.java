package org.feedpilot.agent.console;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import java.util.Map;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.access.User;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.forecast.Forecaster;
import org.feedpilot.agent.metrics.Metrics;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;

/** An agent's web server, as its file's {@code console} section sets it up. */
public final class Console implements AutoCloseable {
  /** The spare threads accept connections, receive bodies and answer the health checks. */
  private static final int MAX_THREADS = RequestLimit.MAX_ACTIVE + 16;

  private final ConsoleSocket socket;
  private final Forecaster forecaster;
  private final Metrics metrics;
  private final Javalin server;

  private Console(Agent agent, RefitService refits, ConsoleSettings settings) {
    this.socket = ConsoleSocket.bind(settings);
    this.forecaster = Forecaster.start(agent.history());
    this.metrics = new Metrics(agent, refits, forecaster);
    var routes = new Routes(agent, refits, new AccessFilter(settings), forecaster, metrics);
    this.server = Javalin.create(config -> configure(config, socket, routes)).start();
  }

  /** Starts serving. Call it before the agent connects, so that the metrics miss nothing. */
  public static Console start(Agent agent, RefitService refits) {
    return start(agent, refits, System.getenv());
  }

  static Console start(Agent agent, RefitService refits, Map<String, String> environment) {
    AgentFile file = agent.file();
    return new Console(
        agent, refits, ConsoleSettings.read(file.console(), file.folder(), environment));
  }

  private static void configure(JavalinConfig config, ConsoleSocket socket, Routes routes) {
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
    routes.addTo(config.routes);
  }

  /** Where a browser on this machine finds it. */
  public String url() {
    return socket.url();
  }

  /** A link that signs its user in as an operator of this name, until the agent stops. */
  public String signInLink(String name) {
    String token = socket.settings().users().issueToken(new User(name, User.Role.OPERATOR));
    // A browser sends the fragment to no server, and the page takes it out of the address.
    return url() + "#token=" + token;
  }

  @Override
  public void close() {
    server.stop();
    forecaster.close();
    metrics.close();
  }
}
