package org.feedpilot.connectors.kafka.format;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordRouterTest {
  private static final RecordRouter ROUTER =
      new RecordRouter(
          List.of(new Route("BR1", "key1", Set.of("oil"), Set.of("feed"), true, List.of())));

  private static Optional<String> reactor(String key, String json) {
    byte[] value = json.replace('\'', '"').getBytes(UTF_8);
    return ROUTER.reactorUnlessAssay(new ConsumerRecord<>("t", 0, 0, key.getBytes(UTF_8), value));
  }

  @Test
  void onlyItsKeyNamesTheReactorOfARecordThatIsNotDecoded() {
    String readings = "{'type':'readings','reactor':'key1','values':{'oil':2}}";
    assertThat(reactor("key1", readings)).contains("BR1");
    assertThat(reactor("", readings)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"{'type':'assay'}", "{'type':'readings','assay':{}}", "{'type':'\\u0061ssay'}"})
  void aRecordThatMayHoldAnAssayMustBeDecoded(String json) {
    assertThat(reactor("key1", json)).isEmpty();
    byte[] wide = json.replace('\'', '"').getBytes(UTF_16);
    assertThat(Payload.parse(wide).toString()).contains("assay");
    assertThat(Payload.mayHold(wide, "assay")).isTrue();
  }
}
