package org.feedpilot.agent.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.javalin.http.BadRequestResponse;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.UnsupportedMediaTypeResponse;
import java.io.IOException;
import java.util.Locale;
import org.feedpilot.engine.document.Node;

/** Reads a request's JSON, within a limit of size. */
public final class JsonBody {
  static final int MAX_BYTES = 16_384;

  private JsonBody() {}

  public static Node read(Context request) {
    return Node.parseJson(text(request), "request");
  }

  private static String text(Context request) {
    String type = requireNonNullElse(request.contentType(), "").toLowerCase(Locale.ROOT);
    if (!type.startsWith("application/json")) {
      throw new UnsupportedMediaTypeResponse("Send \"Content-Type: application/json\".");
    }
    try {
      // A chunked request states no length, so the bytes are counted too.
      if (request.req().getContentLengthLong() <= MAX_BYTES) {
        byte[] bytes = request.req().getInputStream().readNBytes(MAX_BYTES + 1);
        if (bytes.length <= MAX_BYTES) {
          return new String(bytes, UTF_8);
        }
      }
    } catch (IOException e) {
      throw new BadRequestResponse("The request broke off. Nothing was changed.");
    }
    throw new ContentTooLargeResponse("A request may have " + MAX_BYTES + " bytes at most.");
  }
}
