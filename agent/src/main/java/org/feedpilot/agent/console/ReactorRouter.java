package org.feedpilot.agent.console;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import java.io.UncheckedIOException;
import java.util.concurrent.Semaphore;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Spelling;

/** The only way to add a reactor's route, so that none can miss its check of access. */
final class ReactorRouter {
  static final String ROOT = "/api/v1";
  private static final String REACTOR = ROOT + "/reactors/{reactor}";
  private static final int PATIENCE_SECONDS = 5;

  interface Question {
    JsonFields answer(Reactor reactor, Context request);
  }

  interface Download {
    void send(Reactor reactor, Context request);
  }

  interface Act {
    void carryOut(Reactor reactor, ChangeRequest change, Context request);
  }

  private final RoutesConfig routes;
  private final AccessFilter gate;
  private final Agent agent;

  /** However many browsers ask, they read the journal with two threads at most. */
  private final Semaphore readers = new Semaphore(2, true);

  ReactorRouter(RoutesConfig routes, AccessFilter gate, Agent agent) {
    this.routes = routes;
    this.gate = gate;
    this.agent = agent;
  }

  /** A question that memory can answer. */
  void get(String path, Question question) {
    routes.get(
        REACTOR + path,
        request -> {
          gate.requireReader(request);
          question.answer(reactor(request), request).sendTo(request);
        });
  }

  /** A question that takes disk or arithmetic. */
  void query(String path, Question question) {
    download(path, (reactor, request) -> question.answer(reactor, request).sendTo(request));
  }

  /** The answer goes out only after the handler, so a browser that stalls holds no permit. */
  void download(String path, Download download) {
    routes.get(
        REACTOR + path,
        request -> {
          gate.requireReader(request);
          Reactor reactor = reactor(request);
          if (!readers.tryAcquire(PATIENCE_SECONDS, SECONDS)) {
            throw new ServiceUnavailableResponse("The console is busy. Try again in a moment.");
          }
          try {
            download.send(reactor, request);
          } finally {
            readers.release();
          }
        });
  }

  void post(String path, Act act) {
    routes.post(
        REACTOR + path,
        request -> {
          ChangeRequest change = ChangeRequest.read(gate.requireOperator(request), request);
          try {
            act.carryOut(reactor(request), change, request);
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

  private Reactor reactor(Context request) {
    String name = request.pathParam("reactor");
    return agent.reactor(name).orElseThrow(() -> unknown(name));
  }

  private NotFoundResponse unknown(String name) {
    String hint = Spelling.hint(name, agent.reactors().stream().map(Reactor::name).toList());
    return new NotFoundResponse("There is no reactor " + Documents.quote(name) + ". " + hint);
  }
}
