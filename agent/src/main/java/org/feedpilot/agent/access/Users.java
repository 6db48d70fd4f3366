package org.feedpilot.agent.access;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;

/** The users by their tokens. Only hashes are kept, so the time of a look-up reveals nothing. */
public final class Users {
  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");
  private static final Pattern TOKEN = Pattern.compile("[!-~]{20,256}");
  private static final Pattern NAME = Pattern.compile("[^\\p{C}\\s][^\\p{C}]{0,63}");

  private final Map<String, User> byHash = new ConcurrentHashMap<>();

  Users() {}

  /** Whether this can stand for a person in the journal: 1 to 64 printable characters. */
  public static boolean isName(String name) {
    return NAME.matcher(name).matches();
  }

  /** Reads one entry of the {@code users} section. */
  void read(String name, Node node, Map<String, String> environment) {
    if (!isName(name)) {
      throw node.error("a user's name has 1 to 64 printable characters. Change it.");
    }
    if (node.find("token").or(() -> node.find("password")).isPresent()) {
      throw node.error("a secret does not belong in this file. Write token_sha256 or token_env.");
    }
    node.allow("role", "token_sha256", "token_env");
    var user = new User(name, node.get("role").choice(User.Role.class));
    User other = byHash.putIfAbsent(hash(node, environment), user);
    if (other != null) {
      throw node.error(
          Documents.quote(other.name()) + " has the same token. Give each user their own.");
    }
  }

  private static String hash(Node user, Map<String, String> environment) {
    Optional<Node> hash = user.find("token_sha256");
    if (hash.isPresent() == user.find("token_env").isPresent()) {
      throw user.error(
          "give either token_sha256 or token_env. 'feedpilot credential' makes a token.");
    }
    if (hash.isPresent()) {
      String hex = hash.get().text().toLowerCase(Locale.ROOT);
      if (!HASH.matcher(hex).matches()) {
        throw hash.get().error("this is not a SHA-256. Copy it from 'feedpilot credential'.");
      }
      return hex;
    }
    Node variable = user.get("token_env");
    String token = Tokens.secret(variable, environment);
    if (!TOKEN.matcher(token).matches()) {
      throw variable.error(
          "a token has 20 to 256 ASCII characters and no space. 'feedpilot credential' makes one.");
    }
    return Tokens.hash(token);
  }

  public Optional<User> findByToken(String token) {
    return Optional.ofNullable(byHash.get(Tokens.hash(token)));
  }

  /** Makes a token that lasts until the agent stops. */
  public String issueToken(User user) {
    String token = Tokens.create();
    byHash.put(Tokens.hash(token), user);
    return token;
  }

  public boolean isEmpty() {
    return byHash.isEmpty();
  }
}
