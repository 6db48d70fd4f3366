package org.feedpilot.agent.console;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import io.javalin.http.GatewayTimeoutResponse;
import io.javalin.http.ServiceUnavailableResponse;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.feedpilot.agent.access.User;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.agent.web.JsonBody;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;

/** A request to change something: by a named operator, confirmed, and with a reason. */
record ChangeRequest(String who, String why, Node body) {
  private static final int MAX_REASON_LENGTH = 500;
  private static final int TIMEOUT_SECONDS = 10;

  static ChangeRequest read(User operator, Context request) {
    Node body = JsonBody.read(request);
    if (!body.find("confirm").map(Node::flag).orElse(false)) {
      throw body.error("a change must be confirmed. Add \"confirm\": true.");
    }
    String why = body.get("reason").text().strip();
    if (why.isEmpty() || why.length() > MAX_REASON_LENGTH) {
      throw body.get("reason").error("give a reason of 1 to " + MAX_REASON_LENGTH + " characters.");
    }
    return new ChangeRequest(operator.name(), why, body);
  }

  /** The body, which may have only these keys of its own. */
  Node allow(String... keys) {
    return body.allow(Stream.concat(Stream.of(keys), Stream.of("reason", "confirm")).toList());
  }

  /** Waits until the journal has the change. */
  static void await(Future<Void> recorded) {
    try {
      recorded.get(TIMEOUT_SECONDS, SECONDS);
    } catch (ExecutionException e) {
      Throwable cause = requireNonNullElse(e.getCause(), e);
      if (cause instanceof RecordPendingException pending) {
        throw pending;
      }
      String why = String.valueOf(cause.getMessage());
      throw cause instanceof InputException
          ? new ConflictResponse(why)
          : new ServiceUnavailableResponse(why);
    } catch (TimeoutException e) {
      throw new GatewayTimeoutResponse(
          "The change is not recorded yet, and may still take effect. Look at the events before you repeat it.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceUnavailableResponse("The agent is stopping.");
    }
  }
}
