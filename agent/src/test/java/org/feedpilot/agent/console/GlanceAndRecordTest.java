package org.feedpilot.agent.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.console.ConsoleFixture.REACTOR;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class GlanceAndRecordTest {
  private ConsoleFixture fixture;

  @BeforeEach
  void serve(@TempDir Path store) {
    fixture = new ConsoleFixture(store, Mode.ADVISORY, "");
  }

  @AfterEach
  void stop() {
    fixture.close();
  }

  private Node overview() {
    return fixture.read("/api/v1/reactors").get("reactors").items().get(0);
  }

  private Node feed() {
    return overview().get("batch").get("feeds").items().get(0);
  }

  @Test
  void theOverviewSaysWhoSetTheFeedAndWhatWaits() {
    fixture.sendFrames("b1", RUNNING, 0, 1, 2);
    assertThat(feed().get("set_by").text()).isEqualTo("plant");
    assertThat(feed().get("value").number()).isEqualTo(0.02);
    assertThat(feed().get("total").number()).isCloseTo(0.04, within(1e-9));
    assertThat(feed().get("total_unit").text()).isEqualTo("L");
    assertThat(overview().get("batch").get("next_decision_hours").number()).isEqualTo(3);
    assertThat(overview().get("advice").isMap()).as("the plant does as advised").isFalse();

    fixture.deliver(
        List.of(new Signal.ReadBack("feed", 0.01), new Signal.BatchStatus("b1", RUNNING, 2.1)));
    ConsoleFixture.until(() -> overview().get("advice").isMap());
    assertThat(overview().get("advice").get("values").get("feed").number())
        .isCloseTo(0.02, within(1e-3));

    fixture.change(
        "/accept",
        "\"sequence\":" + fixture.read(REACTOR).get("decision").get("sequence").integer());
    assertThat(feed().get("who").text()).isEqualTo("ana");
    assertThat(overview().get("advice").isMap()).isFalse();

    fixture.change("/mode", "\"mode\":\"automatic\"");
    assertThat(feed().get("set_by").text()).isEqualTo("policy");
    assertThat(feed().get("who").plain()).isEqualTo("");
  }

  @Test
  void theDownloadHasEachValueAtItsOwnTimeAndKeepsTextAsText() {
    fixture.sendFrames("=b1", RUNNING, 0, 1, 2);
    fixture.change("/assay", "\"variable\":\"product\",\"value\":2.1,\"hours\":1");
    fixture.change(
        "/sample", "\"values\":{\"sugar\":10.1,\"product\":2.3},\"volume\":0.005,\"hours\":1.25");
    fixture.change("/addition", "\"substance\":\"=acid, 1 M\",\"volume\":0.002,\"hours\":1.5");

    assertThat(fixture.get(REACTOR + "/batches/latest/measured").body().lines())
        .containsExactly(
            "batch,time,sugar,product,volume,feed,sample,remark",
            "'=b1,0,10,1,1,0.02,,",
            "'=b1,1,10,2.1,1.02,,,",
            "'=b1,1,,2,,,,",
            "'=b1,1.25,10.1,2.3,,,0.005,",
            "'=b1,1.5,,,,,,\"added 0.002 L of =acid, 1 M\"",
            "'=b1,2,10,3,1.04,,,");
    assertThat(fixture.read(REACTOR + "/batches/latest/record").get("entries").items())
        .map(
            entry ->
                entry.get("kind").text()
                    + " "
                    + entry.get("hours").text()
                    + " "
                    + entry.get("assays").plain())
        .containsExactly(
            "sample 1 {product=2.1}", "sample 1.25 {sugar=10.1, product=2.3}", "liquid 1.5 ");
  }

  @Test
  void theBandIsOfTheBetterHalfOfTheEarlierBatchesThatAreNotExcluded() {
    assertThat(fixture.read(REACTOR + "/band").get("batches").items()).isEmpty();
    // The tank makes 1 g/L an hour, so a longer batch earns more.
    for (int hours : new int[] {2, 6, 3, 7, 5, 8}) {
      fixture.sendFrames(
          "b" + hours, RUNNING, IntStream.range(0, hours).asDoubleStream().toArray());
      fixture.sendFrames("b" + hours, COMPLETE, hours);
      if (hours == 7) {
        fixture.change("/batches/latest/exclude", "\"excluded\":true");
      }
    }
    Node band = fixture.read(REACTOR + "/band");
    assertThat(band.get("batches").items()).map(Node::text).containsExactly("b6", "b5");
    List<Node> high = band.get("states").get("product").get("high").items();
    assertThat(high.get(5).number()).isCloseTo(6, within(0.1));
    assertThat(high.get(6).plain()).as("only one of them lasted so long").isEqualTo("");
  }
}
