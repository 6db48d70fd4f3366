package org.feedpilot.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.plant.Plant;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class KafkaLoopTest extends KafkaFixture {
  @Test
  @Tag("slow")
  void twoAgentsShareTopicsToFeedABatchEachAndEveryRecordFitsTheSchema() throws Exception {
    Plant plant = kafkaPlant(2, LOCK_STEP);
    List<Agent> agents =
        Stream.of("BR1", "BR2")
            .map(name -> agent(agentText(name, LONG_TIMEOUTS, "", name)))
            .toList();

    plant.start();

    for (Agent agent : agents) {
      await()
          .until(
              () ->
                  status(agent).batch().filter(b -> b.state() == BatchState.COMPLETE).isPresent());
      agent.close();
      assertThat(agent.file().links().get("bus").dropped()).isZero();
    }
    List<Double> grid = IntStream.range(0, 35).mapToObj(PROCESS.grid()::time).toList();
    for (String reactor : List.of("BR1", "BR2")) {
      assertThat(log("commands", "setpoint"))
          .filteredOn(setpoint -> setpoint.get("reactor").text().equals(reactor))
          .map(setpoint -> setpoint.get("hours").number())
          .startsWith(grid.toArray(Double[]::new));
    }
    assertThat(log("readings", "receipt")).isNotEmpty().allMatch(r -> r.get("accepted").flag());
    assertThat(log("events", "decision")).hasSizeGreaterThanOrEqualTo(70);

    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(Files.readString(Path.of("config/schema/kafka-message.schema.json")));
    for (String use : List.of("readings", "commands", "events")) {
      assertThat(log(use))
          .allSatisfy(m -> assertThat(schema.validate(m, InputFormat.JSON)).isEmpty());
    }
    assertThat(log("events", "alarm")).map(Node::plain).isEmpty();
  }
}
