package org.feedpilot.agent.web;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * Receives a request's whole body, within a deadline, before a route sees the request. No thread
 * waits for a slow client.
 */
final class BodyBuffer extends Handler.Wrapper {
  /**
   * The most that is buffered, and one byte more, so that a route can refuse the rest. A body that
   * states a greater length goes to its route unread.
   */
  private static final int MAX_BYTES = JsonBody.MAX_BYTES;

  private static final Duration DEADLINE = Duration.ofSeconds(10);

  /** Slow clients must not take all the connections. Beyond so many, the slowest is cut off. */
  private static final int MAX_UNFINISHED = 64;

  private final Queue<Upload> unfinished = new ConcurrentLinkedQueue<>();

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    long length = request.getLength();
    boolean chunked = request.getHeaders().contains(HttpHeader.TRANSFER_ENCODING);
    if (!chunked && (length <= 0 || length > MAX_BYTES)) {
      return super.handle(request, response, callback);
    }
    new Upload(request, response, callback).start();
    Upload slowest = unfinished.size() > MAX_UNFINISHED ? unfinished.poll() : null;
    if (slowest != null) {
      slowest.expire();
    }
    return true;
  }

  private void forward(Request whole, Response response, Callback callback) {
    try {
      if (!super.handle(whole, response, callback)) {
        Response.writeError(whole, response, callback, HttpStatus.NOT_FOUND_404);
      }
    } catch (Exception e) {
      callback.failed(e);
    }
  }

  /** One body that is being received. */
  private final class Upload {
    private final Request request;
    private final Response response;
    private final Callback callback;
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();

    /** Set until the body has ended or failed. */
    private Scheduler.@Nullable Task timer;

    Upload(Request request, Response response, Callback callback) {
      this.request = request;
      this.response = response;
      this.callback = callback;
    }

    synchronized void start() {
      timer = request.getComponents().getScheduler().schedule(this::expire, DEADLINE);
      unfinished.add(this);
      read();
    }

    /** The failure wakes the read, which answers the client. */
    synchronized void expire() {
      if (timer != null) {
        request.fail(new TimeoutException());
      }
    }

    private synchronized void read() {
      for (Content.Chunk chunk = request.read(); chunk != null; chunk = request.read()) {
        if (Content.Chunk.isFailure(chunk)) {
          finish();
          refuse(chunk.getFailure());
          return;
        }
        byte[] bytes = new byte[Math.min(chunk.remaining(), MAX_BYTES + 1 - body.size())];
        chunk.get(bytes, 0, bytes.length);
        body.writeBytes(bytes);
        boolean last = chunk.isLast();
        chunk.release();
        if (last || body.size() > MAX_BYTES) {
          finish();
          var whole = new BufferedRequest(request, body.toByteArray());
          request.getComponents().getExecutor().execute(() -> forward(whole, response, callback));
          return;
        }
      }
      request.demand(this::read);
    }

    private void finish() {
      unfinished.remove(this);
      if (timer != null) {
        timer.cancel();
        timer = null;
      }
    }

    private void refuse(Throwable failure) {
      if (failure instanceof TimeoutException) {
        String why = "The request's body came too slowly. Nothing was changed. Send it again.";
        ErrorResponse.send(response, callback, HttpStatus.REQUEST_TIMEOUT_408, why);
      } else {
        String why = "The request broke off. Nothing was changed.";
        ErrorResponse.send(response, callback, HttpStatus.BAD_REQUEST_400, why);
      }
    }
  }

  /** A request whose body is in memory. */
  private static final class BufferedRequest extends Request.Wrapper {
    private final Content.Source body;

    BufferedRequest(Request request, byte[] bytes) {
      super(request);
      body = Content.Source.from(ByteBuffer.wrap(bytes));
    }

    @Override
    public Content.Chunk read() {
      return body.read();
    }

    @Override
    public void demand(Runnable reader) {
      body.demand(reader);
    }
  }
}
