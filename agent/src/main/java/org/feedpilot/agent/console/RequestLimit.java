package org.feedpilot.agent.console;

import java.time.Duration;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.QoSHandler;
import org.eclipse.jetty.util.Callback;

/**
 * Limits the requests that hold a thread, so that some are always free for the health checks, which
 * pass it by. Other requests queue without a thread.
 */
final class RequestLimit extends QoSHandler {
  static final int MOST_ACTIVE = 32;

  /** With the active requests and the unfinished bodies, fewer than the listener's connections. */
  private static final int MOST_QUEUED = 128;

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);
  private static final String BUSY = "The console is busy. Try again in a moment.";

  RequestLimit() {
    setMaxRequestCount(MOST_ACTIVE);
    setMaxSuspendedRequestCount(MOST_QUEUED);
    setMaxSuspend(LONGEST_WAIT);
    excludePath("/health/*");
  }

  @Override
  protected void reject(Request request, Response response, Callback callback, int status) {
    ErrorResponse.send(response, callback, status, BUSY);
  }

  @Override
  protected void failSuspended(
      Request request, Response response, Callback callback, int status, Throwable failure) {
    ErrorResponse.send(response, callback, status, BUSY);
  }
}
