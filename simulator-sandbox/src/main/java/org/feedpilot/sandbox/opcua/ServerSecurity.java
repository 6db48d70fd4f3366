package org.feedpilot.sandbox.opcua;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Optional;

/** Which clients the server accepts. */
public sealed interface ServerSecurity {
  /** Anyone on this machine, without security. */
  record Open() implements ServerSecurity {}

  /**
   * Only clients that sign or encrypt with a trusted certificate. They stay anonymous unless a way
   * to log in is given.
   *
   * @param pki the folder of the server's key pair and of the certificates that it trusts
   * @param certificateLogin whether a trusted certificate also serves as a login
   */
  record Secured(Path pki, Optional<Account> account, boolean certificateLogin)
      implements ServerSecurity {}

  /** A user name and its password. */
  record Account(String user, String password) {
    boolean accepts(String givenUser, String givenPassword) {
      return user.equals(givenUser)
          && MessageDigest.isEqual(password.getBytes(UTF_8), givenPassword.getBytes(UTF_8));
    }

    @Override
    public String toString() {
      return user;
    }
  }
}
