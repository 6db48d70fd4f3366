package org.feedpilot.agent.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleSettingsTest {
  private static final String TOKEN = Tokens.create();
  private static final String USERS = "users: {ana: {role: operator, token_env: LONG}}";

  private static ConsoleSettings read(String keys) {
    Node section = Node.parse("{" + keys.replace("USERS", USERS) + "}", "agent.yaml");
    return ConsoleSettings.read(
        Optional.of(section), Path.of(""), Map.of("LONG", TOKEN, "SHORT", "hunter2"));
  }

  @Test
  void withoutASectionItStaysOnLoopbackAndNobodyCanAct() {
    ConsoleSettings access = ConsoleSettings.read(Optional.empty(), Path.of(""), Map.of());
    assertThat(access.host().isLoopbackAddress()).isTrue();
    assertThat(access.users().isEmpty()).isTrue();
  }

  @Test
  void aNetworkNeedsUsersAndAWaiverOfTls() {
    ConsoleSettings access = read("host: 0.0.0.0, allow_plain_http: true, USERS");
    assertThat(access.isLocal()).isFalse();
    assertThat(access.users().findByToken(TOKEN)).contains(new User("ana", User.Role.OPERATOR));
    assertThat(access.users().findByToken(Tokens.hash(TOKEN))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          host: 0.0.0.0, allow_plain_http: true                      | has no users
          names: [console.example]                                   | has no users
          host: 0.0.0.0, USERS                                       | allow_plain_http
          port: 70000                                                | from 1 to 65535
          prot: 80                                                   | port
          names: ["http://console.example"], USERS                   | a host name alone
          users: {ana: {role: operator, token: hunter2}}             | does not belong in this file
          users: {ana: {role: operator}}                             | either token_sha256 or token_env
          users: {ana: {role: admin, token_env: LONG}}               | operator
          users: {ana: {role: viewer, token_sha256: hunter2}}        | not a SHA-256
          users: {ana: {role: viewer, token_env: UNSET}}             | is not set
          users: {ana: {role: viewer, token_env: SHORT}}             | 20 to 256
          users: {a: {role: viewer, token_env: LONG}, b: {role: operator, token_env: LONG}} | the same token
          tls: {keystore: missing.p12, password_env: SHORT}          | there is no file
          tls: {keystore: pom.xml, password_env: SHORT}              | PKCS #12
          """)
  void anUnsafeOrMistakenSectionIsRefusedWithoutShowingASecret(String keys, String remedy) {
    assertThatThrownBy(() -> read(keys))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("agent.yaml", remedy)
        .hasMessageNotContainingAny("hunter2", TOKEN);
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:8080, true",
    "127.0.0.1, true",
    "[::1]:80, true",
    "Console.Example:443, true",
    "localhost.example, false",
    "console.example.org, false",
    "'', false"
  })
  void itAcceptsOnlyItsOwnHostNames(String host, boolean answers) {
    assertThat(read("names: [console.example], USERS").acceptsHost(host)).isEqualTo(answers);
  }
}
