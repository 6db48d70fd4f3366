package org.feedpilot.agent.console;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.access.User;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.forecast.Forecaster;
import org.feedpilot.agent.metrics.Metrics;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.agent.runtime.ReactorSnapshot;
import org.feedpilot.agent.web.AccessFilter;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.agent.web.StaticFiles;

/** Registers all of the console's routes. */
record Routes(
    Agent agent,
    RefitService refits,
    AccessFilter accessFilter,
    Forecaster forecaster,
    Metrics metrics) {

  void addTo(RoutesConfig routes) {
    StaticFiles.addTo(routes, StaticFiles.CONSOLE);
    // A supervisor's probes need no credential, so they name no reactor and no path.
    routes.get("/health/live", request -> new JsonFields().with("status", "live").sendTo(request));
    routes.get("/health/ready", this::ready);
    routes.get("/metrics", this::scrape);
    routes.get(ReactorRouter.ROOT + "/session", this::session);
    routes.get(ReactorRouter.ROOT + "/reactors", this::overview);
    routes.get(ReactorRouter.ROOT + "/fleet", this::fleet);

    var api = new ReactorRouter(routes, accessFilter, agent);
    api.get("", (reactor, request) -> view(reactor, /* watched= */ true, LiveView::detail));
    api.get("/process", (reactor, request) -> new ProcessView(reactor).fields());
    var band = new ReferenceBand(agent.history(), refits.policies());
    api.query("/band", (reactor, request) -> band.fields(reactor));
    OrderRoutes.addTo(api);
    new BatchRoutes(agent).addTo(api);
    new PolicyRoutes(refits).addTo(api);
  }

  /** One reactor that is switched off must not take the console of the others out of service. */
  private void ready(Context request) {
    boolean recording = agent.trouble().isEmpty();
    long linked = agent.reactors().stream().filter(Routes::linked).count();
    // A fleet's member is of use while it stands ready to take reactors over.
    boolean ready =
        recording
            && (linked > 0
                || (agent.reactors().isEmpty()
                    && fleetView().filter(it -> it.status().connected()).isPresent()));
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

  private void scrape(Context request) {
    if (!accessFilter.settings().publicMetrics()) {
      accessFilter.requireReader(request);
    }
    request.contentType(Metrics.CONTENT_TYPE).result(metrics.text());
  }

  private void session(Context request) {
    Optional<User> user = accessFilter.user(request);
    boolean mayRead = accessFilter.mayRead(request);
    new JsonFields()
        .with("user", user.map(User::name))
        .with("role", user.map(User::role))
        .with("may_read", mayRead)
        .with("trouble", agent.trouble().filter(unused -> mayRead))
        .with("fleet", fleetView().filter(unused -> mayRead).map(FleetView::summary))
        .sendTo(request);
  }

  private void overview(Context request) {
    accessFilter.requireReader(request);
    var views =
        agent.file().reactors().stream()
            .map(it -> view(it, /* watched= */ false, LiveView::summary));
    new JsonFields().with("reactors", views.toList()).sendTo(request);
  }

  private void fleet(Context request) {
    accessFilter.requireReader(request);
    FleetView view =
        fleetView().orElseThrow(() -> new NotFoundResponse("This agent is in no fleet."));
    view.detail(agent.file()).sendTo(request);
  }

  private Optional<FleetView> fleetView() {
    return agent.fleet().map(member -> new FleetView(member.status()));
  }

  private JsonFields view(
      ReactorConfig config, boolean watched, Function<LiveView, JsonFields> part) {
    Optional<JsonFields> here =
        agent.reactor(config.name()).map(it -> part.apply(live(it, watched)));
    return fleetView().map(fleet -> fleet.placed(config, here)).or(() -> here).orElseThrow();
  }

  private LiveView live(Reactor reactor, boolean watched) {
    ReactorSnapshot now = reactor.snapshot();
    return new LiveView(
        reactor.config(),
        now,
        forecaster.latest(reactor, now.status(), watched),
        reactor.knowsTotals());
  }
}
