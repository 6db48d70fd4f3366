package org.feedpilot.agent.web;

import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.UnauthorizedResponse;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.access.User;
import org.feedpilot.engine.document.Documents;

/**
 * Authentication, authorisation and the checks of host and origin. There are no cookies: a browser
 * sends the token only when this console's own script adds it, so no other site can act in an
 * operator's name.
 */
public record AccessFilter(ConsoleSettings settings) {
  private static final String BEARER = "Bearer ";
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
              "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                  + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
                  + " require-trusted-types-for 'script'",
          "Cross-Origin-Resource-Policy", "same-origin",
          "X-Content-Type-Options", "nosniff",
          "Referrer-Policy", "no-referrer",
          "Cache-Control", "no-store");

  /** Every request passes here first. */
  void check(Context request) {
    HEADERS.forEach(request::header);
    String host = requireNonNullElse(request.header("Host"), "");
    if (!settings.acceptsHost(host)) {
      throw new ForbiddenResponse(
          "The console does not answer to "
              + Documents.quote(host)
              + ". Add that name to console.names in the agent file.");
    }
    if (fromAnotherSite(request, host)) {
      throw new ForbiddenResponse("The console does not answer other web sites.");
    }
  }

  /** A link from elsewhere may open the page, which holds no data, and nothing more. */
  private static boolean fromAnotherSite(Context request, String host) {
    String origin = request.header("Origin");
    // Behind a proxy that ends TLS, the browser's scheme is not this server's.
    if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
      return true;
    }
    String site = requireNonNullElse(request.header("Sec-Fetch-Site"), "none");
    return !site.equals("none") && !site.equals("same-origin") && !request.path().equals("/");
  }

  /** The authenticated user. A wrong token is refused even where none is needed. */
  public Optional<User> user(Context request) {
    String credential = request.header("Authorization");
    if (credential == null) {
      return Optional.empty();
    }
    Optional<User> user = Optional.empty();
    if (credential.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
      user = settings.users().findByToken(credential.substring(BEARER.length()).strip());
    }
    if (user.isEmpty()) {
      throw new UnauthorizedResponse("That token is not known. Check it, and sign in again.");
    }
    return user;
  }

  public boolean mayRead(Context request) {
    return user(request).isPresent() || settings.isLocal();
  }

  public void requireReader(Context request) {
    if (!mayRead(request)) {
      throw new UnauthorizedResponse("Sign in, or send \"Authorization: Bearer TOKEN\".");
    }
  }

  public User requireOperator(Context request) {
    Optional<User> user = user(request);
    if (user.isEmpty()) {
      throw new UnauthorizedResponse("A change needs an operator's token. Sign in.");
    } else if (user.get().role() != User.Role.OPERATOR) {
      throw new ForbiddenResponse("A viewer cannot change anything. Sign in as an operator.");
    }
    return user.get();
  }
}
