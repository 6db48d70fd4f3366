package org.feedpilot.agent.web;

import java.time.Duration;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.QoSHandler;
import org.eclipse.jetty.util.Callback;

/**
 * Limits the requests that hold a thread, so that some are always free for the health checks, which
 * bypass it. Other requests queue without a thread.
 */
public final class RequestLimit extends QoSHandler {
  public static final int MAX_ACTIVE = 32;

  /** With the active requests and the unfinished bodies, fewer than the socket's connections. */
  private static final int MAX_QUEUED = 128;

  private static final Duration MAX_WAIT = Duration.ofSeconds(10);
  public static final String BUSY = "The console is busy. Try again in a moment.";

  RequestLimit() {
    setMaxRequestCount(MAX_ACTIVE);
    setMaxSuspendedRequestCount(MAX_QUEUED);
    setMaxSuspend(MAX_WAIT);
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
