package org.feedpilot.agent.console;

import java.util.Map;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.forecast.Forecaster;
import org.feedpilot.agent.metrics.Metrics;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.web.AccessFilter;
import org.feedpilot.agent.web.ConsoleSocket;
import org.feedpilot.agent.web.WebServer;

/** An agent's web server, as its file's {@code console} section sets it up. */
public final class Console implements AutoCloseable {
  private final Forecaster forecaster;
  private final Metrics metrics;
  private final WebServer server;

  private Console(Agent agent, RefitService refits, ConsoleSettings settings) {
    var socket = ConsoleSocket.bind(settings);
    agent.fleet().ifPresent(fleet -> fleet.advertise(socket.publicUrl(), socket.port()));
    this.forecaster = Forecaster.start(agent.history());
    this.metrics = new Metrics(agent, refits, forecaster);
    var routes = new Routes(agent, refits, new AccessFilter(settings), forecaster, metrics);
    this.server = new WebServer(socket, routes::addTo);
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

  /** Where a browser on this machine finds it. */
  public String url() {
    return server.url();
  }

  /** A link that signs its user in as an operator of this name, until the agent stops. */
  public String signInLink(String name) {
    return server.signInLink(name);
  }

  @Override
  public void close() {
    server.close();
    forecaster.close();
    metrics.close();
  }
}
