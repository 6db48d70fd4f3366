package org.feedpilot.agent.console;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.Map;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Reactor;

/** Probes for a supervisor. They need no credential, so they name no reactor and no path. */
final class HealthRoutes {
  private HealthRoutes() {}

  static void addTo(RoutesConfig routes, Agent agent) {
    routes.get("/health/live", request -> new JsonFields().with("status", "live").sendTo(request));
    routes.get("/health/ready", request -> ready(agent, request));
  }

  /** One reactor that is switched off must not take the console of the others out of service. */
  private static void ready(Agent agent, Context request) {
    boolean recording = agent.trouble().isEmpty();
    long linked = agent.reactors().stream().filter(HealthRoutes::linked).count();
    boolean ready = recording && linked > 0;
    new JsonFields()
        .with("status", ready ? "ready" : "not ready")
        .with("journal_writable", recording)
        .with("reactors", agent.reactors().size())
        .with("reactors_linked", linked)
        .sendTo(request.status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE));
  }

  private static boolean linked(Reactor reactor) {
    Map<String, Boolean> links = reactor.snapshot().status().links();
    return reactor.config().links().stream().allMatch(link -> links.getOrDefault(link, false));
  }
}
