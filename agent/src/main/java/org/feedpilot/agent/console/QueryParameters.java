package org.feedpilot.agent.console;

import io.javalin.http.Context;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;

/** Reads the parameters in a request's address. */
final class QueryParameters {
  private static final int LONGEST_LIST = 1000;

  private QueryParameters() {}

  static int limit(Context request, int usual) {
    String wanted = "a count from 1 to " + LONGEST_LIST;
    return matching(request, "limit", "[1-9]\\d{0,2}|" + LONGEST_LIST, wanted)
        .map(Integer::parseInt)
        .orElse(usual);
  }

  static Optional<Double> hours(Context request, String name) {
    return matching(request, name, "\\d{1,9}(\\.\\d{1,20})?", "a batch hour, as in 12.5")
        .map(Double::parseDouble);
  }

  private static Optional<String> matching(
      Context request, String name, String form, String wanted) {
    String value = request.queryParam(name);
    if (value != null && !value.matches(form)) {
      throw new InputException("The parameter \"" + name + "\" must be " + wanted + ".");
    }
    return Optional.ofNullable(value);
  }
}
