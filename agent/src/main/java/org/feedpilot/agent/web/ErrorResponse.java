package org.feedpilot.agent.web;

import java.util.Map;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.feedpilot.engine.document.Json;

/** The API's error body, for a request that is rejected before it reaches a route. */
final class ErrorResponse {
  private ErrorResponse() {}

  /** Answers without waiting for the client, and frees its connection. */
  static void send(Response response, Callback callback, int status, String why) {
    response.setStatus(status);
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, "application/json");
    response.getHeaders().put(HttpHeader.CONNECTION, "close");
    Content.Sink.write(
        response, /* last= */ true, Json.line(Map.of("error", why)) + "\n", callback);
  }
}
