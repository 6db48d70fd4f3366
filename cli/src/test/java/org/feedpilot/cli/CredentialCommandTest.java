package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.access.User;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Test;

class CredentialCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... args) {
    return Feedpilot.run(new PrintWriter(out), new PrintWriter(err), args);
  }

  @Test
  void itsLinesAdmitItsTokenWithoutHoldingIt() {
    String name = "José \"night\": #2";
    assertThat(run("credential", name, "--role", "viewer")).isZero();
    String token = err.toString().lines().findFirst().orElseThrow().replace("Token: ", "");

    assertThat(out.toString()).doesNotContain(token);
    ConsoleSettings access =
        ConsoleSettings.read(
            Node.parse(out.toString(), "lines").find("console"), Path.of(""), Map.of());
    assertThat(access.users().findByToken(token)).contains(new User(name, User.Role.VIEWER));
  }

  @Test
  void aNameThatCouldForgeALineOfALogIsRefused() {
    assertThat(run("credential", "ana\nbo")).isEqualTo(2);
    assertThat(out.toString()).isEmpty();
  }
}
