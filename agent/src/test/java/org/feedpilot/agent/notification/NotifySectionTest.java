package org.feedpilot.agent.notification;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NotifySectionTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          {events: [alarm]} | one channel
          {webhook: 'https://a.example', email: {}} | one channel
          {webhook: a.example/hook} | expected an address
          {webhook: 'ftp://a.example'} | expected an address
          {webhook: 'https://a.example:99999'} | expected an address
          {webhook_env: SPACED} | expected an address
          {webhook_env: UNSET} | not set
          {webhook: 'https://u:s3cret@a.example'} | token_env
          {webhook: 'http://a.example', token_env: TOKEN} | in clear
          {webhook: 'https://a.example', token_env: SPACED} | no spaces
          {webhook: 'https://a.example', events: [alarms]} | alarm
          {webhook: 'https://a.example', events: []} | empty
          {webhook: 'https://a.example', advice_hours: -1} | negative
          {email: {server: a.example}} | its port
          {email: {server: 'a:25', from: a@b.example, to: nobody}} | one address
          {email: {server: 'a:25', from: a@b.example, to: 'a@b.example, c@d.example'}} | write a list
          {email: {server: 'a:25', user: u, password: s3cret}} | password_env
          {email: {server: 'a:25', user: u}} | password_env
          {email: {server: 'a:25', user: u, password_env: TOKEN, encryption: none}} | in clear
          """)
  void aMistakeIsRefusedByItsPlaceAndShowsNoSecret(String entry, String cure) {
    var reader =
        new NotifySection(Map.of("TOKEN", "s3cret", "SPACED", "https://a.example/s3cret x"));
    assertThatThrownBy(() -> reader.read(Optional.of(Node.parse("- " + entry, "agent.yaml"))))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("agent.yaml line 1", cure)
        .hasMessageNotContaining("s3cret");
  }
}
