package org.feedpilot.agent.console;

import io.javalin.http.Context;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;

/** Reads the parameters of a request's query string. */
final class QueryParameters {
  private static final int MAX_LIMIT = 1000;

  private QueryParameters() {}

  static int limit(Context request, int fallback) {
    String expected = "a count from 1 to " + MAX_LIMIT;
    return matching(request, "limit", "[1-9]\\d{0,2}|" + MAX_LIMIT, expected)
        .map(Integer::parseInt)
        .orElse(fallback);
  }

  static Optional<Double> hours(Context request, String name) {
    return matching(request, name, "\\d{1,9}(\\.\\d{1,20})?", "a batch hour, as in 12.5")
        .map(Double::parseDouble);
  }

  private static Optional<String> matching(
      Context request, String name, String pattern, String expected) {
    String value = request.queryParam(name);
    if (value != null && !value.matches(pattern)) {
      throw new InputException("The parameter \"" + name + "\" must be " + expected + ".");
    }
    return Optional.ofNullable(value);
  }
}
