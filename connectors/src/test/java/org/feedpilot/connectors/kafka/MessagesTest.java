package org.feedpilot.connectors.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.feedpilot.connectors.kafka.format.UnreadableRecordException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The reader and the schema agree, on the manual's samples of format 1 and on what is wrong. */
class MessagesTest {
  private static Schema schema;
  private static List<String> samples;

  @BeforeAll
  static void read() throws IOException {
    schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(Files.readString(Path.of("config/schema/kafka-message.schema.json")));
    samples =
        Files.readAllLines(Path.of("docs/kafka.md")).stream()
            .filter(line -> line.startsWith("{\"format\":1"))
            .toList();
  }

  @Test
  void theManualShowsEachTypeAndBothAcceptIt() throws Exception {
    for (String type : "readings assay receipt setpoint heartbeat decision alarm".split(" ", -1)) {
      assertThat(samples).anyMatch(sample -> sample.contains("\"type\":\"" + type + "\""));
    }
    for (String sample : samples) {
      assertThat(schema.validate(sample, InputFormat.JSON)).as(sample).isEmpty();
      new RouteFixture().receive(sample);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'format':2,'type':'readings'",
        "'type':'readings'",
        "'format':1,'type':'reading'",
        "'format':1,'type':'readings','values':{'oil':'21.5'}",
        "'format':1,'type':'readings','values':[21.5]",
        "'format':1,'type':'readings','time':'2026-01-05 10:00'",
        "'format':1,'type':'readings','time':-1",
        "'format':1,'type':'readings','unchanged':'yes'",
        "'format':1,'type':'readings','heartbeat':1.5",
        "'format':1,'type':'readings','batch':{'id':'b1','state':'running'}",
        "'format':1,'type':'readings','batch':{'id':'b1','state':'on','hours':1}",
        "'format':1,'type':'readings','batch':{'id':'b1','state':'held','hours':-1}",
        "'format':1,'type':'assay','values':{'oil':1}",
        "'format':1,'type':'assay','hours':4,'values':{'oil':1}",
        "'format':1,'type':'assay','batch':'b1','hours':4,'values':{}",
        "'format':1,'type':'assay','batch':'b1','hours':4,'sampled':1,'values':{'oil':1}",
        "'format':1,'type':'receipt','epoch':1,'sequence':1",
        "'format':1,'type':'receipt','epoch':1e18,'sequence':1,'accepted':true"
      })
  void bothRefuse(String fields) {
    String message = ("{'reactor':'BR1'," + fields + "}").replace('\'', '"');
    assertThat(schema.validate(message, InputFormat.JSON)).isNotEmpty();
    assertThatThrownBy(() -> new RouteFixture().receive(message))
        .isInstanceOf(UnreadableRecordException.class);
  }

  @Test
  void theKeyChoosesTheReactorAndMustAgreeWithTheMessage() throws Exception {
    byte[] mine =
        "{\"format\":1,\"type\":\"readings\",\"reactor\":\"BR1\",\"values\":{\"oil\":1}}"
            .getBytes(UTF_8);
    byte[] other = new String(mine, UTF_8).replace("BR1", "BR2").getBytes(UTF_8);
    assertThat(new RouteFixture().receive(null, mine)).hasSize(1);
    assertThat(new RouteFixture().receive(null, other)).isEmpty();
    assertThat(new RouteFixture().receive("BR2", new byte[] {0})).isEmpty();
    assertThatThrownBy(() -> new RouteFixture().receive("BR1", other))
        .isInstanceOf(UnreadableRecordException.class);
  }

  @Test
  void aDamagedMessageIsReadOrRefusedButBreaksNothing() {
    var random = new Random(1);
    var fixture = new RouteFixture();
    int refused = 0;
    for (int i = 0; i < 3000; i++) {
      byte[] damaged = samples.get(i % samples.size()).getBytes(UTF_8);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(256);
      try {
        fixture.receive("BR1", damaged);
      } catch (UnreadableRecordException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1500, 2999);
  }
}
