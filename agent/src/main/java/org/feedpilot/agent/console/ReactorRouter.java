package org.feedpilot.agent.console;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.javalin.config.RoutesConfig;
import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import java.io.UncheckedIOException;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.agent.web.AccessFilter;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.agent.web.RequestLimit;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Spelling;

/** The only way to add a reactor's route, so that none can miss its access check. */
final class ReactorRouter {
  static final String ROOT = "/api/v1";
  private static final String REACTOR = ROOT + "/reactors/{reactor}";
  private static final int TIMEOUT_SECONDS = 5;

  interface ChangeHandler {
    void handle(Reactor reactor, ChangeRequest change, Context request);
  }

  private final RoutesConfig routes;
  private final AccessFilter accessFilter;
  private final Agent agent;

  /** However many browsers ask, they read the journal with two threads at most. */
  private final Semaphore readers = new Semaphore(2, true);

  ReactorRouter(RoutesConfig routes, AccessFilter accessFilter, Agent agent) {
    this.routes = routes;
    this.accessFilter = accessFilter;
    this.agent = agent;
  }

  /** A route that is answered from memory. */
  void get(String path, BiFunction<ReactorConfig, Context, JsonFields> handler) {
    read(path, (reactor, request) -> handler.apply(reactor, request).sendTo(request));
  }

  /**
   * A route that reads the journal. The response is sent later, so a stalled client holds no
   * permit.
   */
  void query(String path, BiFunction<ReactorConfig, Context, JsonFields> handler) {
    get(path, (reactor, request) -> withReader(() -> handler.apply(reactor, request)));
  }

  /** The same for a file, whose handler sets the headers and returns the body. */
  void download(String path, BiFunction<ReactorConfig, Context, String> handler) {
    read(path, (reactor, it) -> it.result(withReader(() -> handler.apply(reactor, it))));
  }

  private void read(String path, BiConsumer<ReactorConfig, Context> handler) {
    routes.get(
        REACTOR + path,
        request -> {
          accessFilter.requireReader(request);
          handler.accept(config(request), request);
        });
  }

  private <T> T withReader(Supplier<T> work) {
    return withPermit(readers, TIMEOUT_SECONDS, RequestLimit.BUSY, work);
  }

  /** Does the work under a permit, or answers 503 if none is free in time. */
  static <T> T withPermit(Semaphore permits, int timeoutSeconds, String busy, Supplier<T> work) {
    try {
      if (!permits.tryAcquire(timeoutSeconds, SECONDS)) {
        throw new ServiceUnavailableResponse(busy);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceUnavailableResponse("The agent is stopping.");
    }
    try {
      return work.get();
    } finally {
      permits.release();
    }
  }

  void post(String path, ChangeHandler handler) {
    routes.post(
        REACTOR + path,
        request -> {
          ChangeRequest change = ChangeRequest.read(accessFilter.requireOperator(request), request);
          try {
            handler.handle(reactor(request), change, request);
            new JsonFields().with("recorded", true).sendTo(request);
          } catch (RecordPendingException e) {
            new JsonFields()
                .with("recorded", false)
                .with("warning", e.getMessage())
                .sendTo(request.status(HttpStatus.ACCEPTED));
          } catch (UncheckedIOException e) {
            throw new ServiceUnavailableResponse(e.getMessage() + ". Nothing was changed.");
          }
        });
  }

  /**
   * Any member of a fleet shows a reactor's history, and only the one that runs it takes changes.
   */
  private Reactor reactor(Context request) {
    String name = config(request).name();
    return agent
        .reactor(name)
        .orElseThrow(
            () ->
                new ConflictResponse(
                    agent.fleet().orElseThrow().status().whereIs(name) + " Nothing was changed."));
  }

  private ReactorConfig config(Context request) {
    String name = request.pathParam("reactor");
    return agent.file().reactors().stream()
        .filter(it -> it.name().equals(name))
        .findFirst()
        .orElseThrow(() -> unknown(name));
  }

  private NotFoundResponse unknown(String name) {
    String hint =
        Spelling.hint(name, agent.file().reactors().stream().map(ReactorConfig::name).toList());
    return new NotFoundResponse("There is no reactor " + Documents.quote(name) + ". " + hint);
  }
}
