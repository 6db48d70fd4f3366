package org.feedpilot.agent.access;

import static java.util.stream.Collectors.joining;

import java.security.SecureRandom;
import java.util.Map;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;

/**
 * Credentials. A token is random, not chosen by a person, so it cannot be guessed and a plain hash
 * is enough to store it: a slow one would only let unauthenticated requests load the controller's
 * processor.
 */
public final class Tokens {
  /** Crockford's base 32, which has no letters that are mistaken for each other. */
  private static final String ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";

  private static final SecureRandom RANDOM = new SecureRandom();

  private Tokens() {}

  /** 125 random bits, in five groups that can be typed on a tablet. */
  public static String create() {
    return Stream.generate(Tokens::group).limit(5).collect(joining("-"));
  }

  private static String group() {
    return RANDOM
        .ints(5, 0, ALPHABET.length())
        .mapToObj(i -> ALPHABET.substring(i, i + 1))
        .collect(joining());
  }

  /** What the agent file holds in place of a token. */
  public static String hash(String token) {
    return Documents.sha256(token);
  }

  /** The token or password in the environment variable that the agent file names. */
  public static String secret(Node variable, Map<String, String> environment) {
    String value = environment.get(variable.text());
    if (value == null || value.isBlank()) {
      throw variable.error("this environment variable is not set. Set it to the secret.");
    }
    return value;
  }
}
