package org.feedpilot.cli.operation;

import org.feedpilot.agent.access.Tokens;
import org.feedpilot.agent.access.User.Role;
import org.feedpilot.agent.access.Users;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "credential",
    description = "Make a token for the console, and print its lines for the agent file.")
public final class CredentialCommand extends Subcommand implements Runnable {

  @Parameters(paramLabel = "NAME", description = "The user, as the journal will name them.")
  private String name;

  @Option(names = "--role", paramLabel = "operator|viewer", description = "Default: operator.")
  private Role role = Role.OPERATOR;

  @Override
  public void run() {
    if (!Users.isName(name)) {
      throw new InputException("A user's name has 1 to 64 printable characters.");
    }
    String token = Tokens.create();
    // The token goes to stderr, so that it is not saved along with the hash.

    err().println("Token: " + token);
    err()
        .println(
            "It is stored nowhere: give it to its user now. Add this to the agent file, and restart the agent:");
    out().println("console:");
    out().println("  users:");
    out().println("    " + Json.line(name) + ":");
    out().println("      role: " + role.label());
    out().println("      token_sha256: " + Json.line(Tokens.hash(token)));
  }
}
