package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.access.User;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Test;

class CredentialCommandTest {

  @Test
  void itsLinesAcceptItsTokenWithoutContainingIt() {
    String name = "José \"night\": #2";
    Invocation run = Invocation.of("credential", name, "--role", "viewer");
    assertThat(run.exit()).isZero();
    String token = run.err().lines().findFirst().orElseThrow().replace("Token: ", "");

    assertThat(run.out()).doesNotContain(token);
    ConsoleSettings settings =
        ConsoleSettings.read(Node.parse(run.out(), "lines").find("console"), Path.of(""), Map.of());
    assertThat(settings.users().findByToken(token)).contains(new User(name, User.Role.VIEWER));
  }

  @Test
  void aNameThatCouldForgeALineOfALogIsRefused() {
    Invocation run = Invocation.of("credential", "ana\nbo");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }
}
