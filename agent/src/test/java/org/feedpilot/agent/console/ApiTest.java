package org.feedpilot.agent.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.console.ConsoleFixture.REACTOR;
import static org.feedpilot.agent.console.ConsoleFixture.until;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedpilot.agent.console.ConsoleFixture.Reply;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiTest {
  private ConsoleFixture fixture;

  @BeforeEach
  void serve(@TempDir Path store) {
    fixture = new ConsoleFixture(store, Mode.ADVISORY, "");
  }

  @AfterEach
  void stop() {
    fixture.close();
  }

  @Test
  void itIsLiveAtOnceAndReadyWhileALinkIsUp() {
    assertThat(fixture.get("/health/live").status()).isEqualTo(200);
    assertThat(fixture.get("/health/ready").status()).isEqualTo(503);
    fixture.deliver(List.of(new Signal.LinkUp("plant")));
    until(() -> fixture.get("/health/ready").status() == 200);
    fixture.deliver(List.of(new Signal.LinkDown("plant", "unplugged")));
    until(() -> fixture.get("/health/ready").status() == 503);
  }

  @Test
  void eachOrderTakesEffectAndIsJournalledWithItsOperatorAndReason() {
    fixture.sendFrames("b1", RUNNING, 0, 1, 2);
    Node advice = fixture.read(REACTOR).get("decision");
    assertThat(fixture.setpoints).isEmpty();

    assertThat(
            fixture.change("/accept", "\"sequence\":" + advice.get("sequence").integer()).status())
        .isEqualTo(200);
    assertThat(fixture.setpoints.remove().values().get("feed"))
        .isCloseTo(advice.get("actions").get("feed").get("recommended").number(), within(1e-12));
    fixture.change("/feed", "\"values\":{\"feed\":0.021}");
    assertThat(fixture.setpoints.remove().values()).isEqualTo(Map.of("feed", 0.021));
    fixture.change("/assay", "\"variable\":\"product\",\"value\":2.5,\"hours\":1.5");
    fixture.change("/mode", "\"mode\":\"automatic\"");

    assertThat(fixture.read(REACTOR).get("mode").text()).isEqualTo("automatic");
    Node assays =
        fixture.read(REACTOR + "/batches/latest").get("states").get("product").get("assays");
    assertThat(assays.get("hours").numbers()).containsExactly(1.5);
    assertThat(fixture.read(REACTOR + "/events").get("events").items())
        .filteredOn(event -> event.get("kind").text().equals("order"))
        .allMatch(
            event ->
                event.get("who").text().equals("ana")
                    && event.get("reason").text().equals("as agreed"))
        .map(event -> event.get("text").text())
        .containsExactly(
            "Chose automatic mode",
            "Entered an assay: product 2.5 at 1.5 h",
            "Set feed to 0.021",
            "Accepted the advice");
  }

  @Test
  void aRefusalSaysWhy() {
    fixture.sendFrames("b1", RUNNING, 0, 1);
    assertRefused(fixture.change("/feed", "\"values\":{\"feed\":5}"), 409, "from 0 to 0.1 L/h");
    assertRefused(
        fixture.change("/assay", "\"variable\":\"sugar\",\"value\":1,\"hours\":7"),
        409,
        "sample time");
    assertRefused(fixture.change("/mode", "\"mode\":\"automatc\""), 400, "automatic");
    assertRefused(fixture.get("/api/v1/reactors/r1"), 404, "r0");
    assertRefused(fixture.get(REACTOR + "/batches/999999"), 404, "no batch");
    assertRefused(fixture.get(REACTOR + "/batches/latest?from=NaN"), 400, "a batch hour");
    assertRefused(fixture.get(REACTOR + "/events?limit=1001"), 400, "from 1 to 1000");
  }

  private static void assertRefused(Reply reply, int status, String words) {
    assertThat(reply.json().get("error").text()).contains(words);
    assertThat(reply.status()).isEqualTo(status);
  }

  @Test
  void theSetpointsPartsAddUpWhenAnOperatorAndTheGuardBothChangeIt() {
    fixture.sendFrames("b1", RUNNING, 0);
    fixture.deliver(
        List.of(
            Signal.Reading.of("sugar", 9.8),
            Signal.Reading.of("volume", 1.95),
            new Signal.BatchStatus("b1", RUNNING, 1)));
    fixture.change("/feed", "\"values\":{\"feed\":0.1}");

    Node split = fixture.read(REACTOR).get("decision").get("actions").get("feed");
    double shares = split.get("shares").entries().values().stream().mapToDouble(Node::number).sum();
    double override = split.get("override").number();
    double guard =
        split.get("guard").items().stream().mapToDouble(it -> it.get("change").number()).sum();
    assertThat(List.of(shares, override, guard)).doesNotContain(0.0);
    assertThat(split.get("nominal").number() + shares + override + guard)
        .isCloseTo(split.get("value").number(), within(1e-12));
  }

  @Test
  void theForecastFollowsTheDecisionsAndEndsWithTheBatch() {
    fixture.sendFrames("b1", RUNNING, 0, 1, 2);
    until(() -> fixture.get(REACTOR).body().contains("\"made_at_hours\":2,"));
    Node forecast = fixture.read(REACTOR).get("forecast");
    Node harvest = forecast.get("harvest");
    // The tank makes 1 g/L an hour for 20 hours, from 1 g/L.
    Node product = forecast.get("states").get("product");
    assertThat(21.0)
        .isBetween(product.get("low").numbers(19)[18], product.get("high").numbers(19)[18]);
    double effects =
        forecast.get("shapley").items().stream().mapToDouble(it -> it.get("effect").number()).sum();
    assertThat(forecast.get("on_plan").number() + effects + forecast.get("remainder").number())
        .isCloseTo(harvest.get("mean").number(), within(0.002));

    fixture.sendFrames("b1", RUNNING, 3);
    until(() -> fixture.get("/api/v1/reactors").body().contains("\"made_at_hours\":3,"));
    fixture.sendFrames("b1", COMPLETE, 4);
    assertThat(fixture.get(REACTOR).body()).contains("\"forecast\":null");
  }

  @Test
  void aFinishedBatchHasAProfitAndACsvInWhichItsNameStaysText() {
    String name = "=SUM(A1)\"<b>";
    fixture.sendFrames(name, RUNNING, IntStream.range(0, 20).asDoubleStream().toArray());
    fixture.sendFrames(name, COMPLETE, 20);
    fixture.change("/batches/latest/exclude", "\"excluded\":true");

    Node batch = fixture.read(REACTOR + "/batches").get("batches").items().get(0);
    assertThat(batch.get("name").text()).isEqualTo(name);
    assertThat(batch.get("profit").number()).isCloseTo(21 - 10 * 0.02 * 20, within(0.3));
    assertThat(batch.get("excluded").text()).isEqualTo("as agreed");
    Reply csv = fixture.get(REACTOR + "/batches/" + batch.get("id").integer() + "/csv");
    assertThat(csv.head()).contains("filename=\"_SUM_A1___b_.csv\"");
    assertThat(csv.body().lines().skip(1))
        .hasSize(21)
        .allMatch(line -> line.startsWith("\"'=SUM(A1)\"\"<b>\","));
  }

  @Test
  @Tag("slow")
  void aRefitsCandidateCanBeComparedPromotedAndRolledBackOnce() {
    fixture.sendFrames("b1", RUNNING, IntStream.range(0, 20).asDoubleStream().toArray());
    fixture.sendFrames("b1", COMPLETE, 20);
    assertThat(fixture.change("/refit", "").status()).isEqualTo(200);
    until(() -> fixture.refits.activity("r0").last().isPresent());
    Node candidate = fixture.read(REACTOR + "/policies").get("versions").items().get(1);
    String name = candidate.get("version").text();
    assertThat(fixture.refits.policies().policy("r0", name).orElseThrow().policy().verdict())
        .contains(TrainingVerdict.read(candidate.get("verdict")));
    assertThat(candidate.get("verdict").get("text").text())
        .startsWith("Expected gain over the recipe");
    assertThat(fixture.read(REACTOR + "/policies/" + name + "/comparison").get("against").text())
        .isEqualTo("v1");

    assertThat(fixture.change("/promote", "\"version\":\"" + name + "\"").status()).isEqualTo(200);
    assertThat(fixture.refits.next("r0").orElseThrow().version()).isEqualTo(name);
    assertThat(fixture.get(REACTOR + "/events").body())
        .contains("\"text\":\"Promoted " + name + " for the next batch.\",\"who\":\"ana\"");
    assertThat(fixture.read(REACTOR + "/policies/v1/comparison").get("against").text())
        .isEqualTo(name);

    assertRefused(fixture.change("/rollback", "\"version\":\"other\""), 409, "return to v1");
    assertThat(fixture.change("/rollback", "\"version\":\"v1\"").status()).isEqualTo(200);
    assertRefused(fixture.change("/rollback", "\"version\":\"v1\""), 409, "no promotion to undo");
    assertThat(fixture.read(REACTOR + "/policies").get("active").text()).isEqualTo("v1");
  }

  @Test
  void metricsShowTheBatchAndLeaveOutWhatIsNotKnown() throws IOException {
    assertThat(fixture.get("/metrics").body())
        .doesNotContain("feedpilot_data_age_seconds", "feedpilot_state_");
    fixture.sendFrames("b1", RUNNING, 0, 1);
    assertThat(fixture.get("/metrics").body()).doesNotContain("feedpilot_action_setpoint");
    fixture.change("/feed", "\"values\":{\"feed\":0.021}");
    until(() -> fixture.get("/metrics").body().contains("feedpilot_forecast_harvest"));

    String text = fixture.get("/metrics").body();
    assertThat(text.lines())
        .contains(
            "feedpilot_mode{mode=\"manual\",reactor=\"r0\"} 1.0",
            "feedpilot_mode{mode=\"advisory\",reactor=\"r0\"} 0.0",
            "feedpilot_batch_time_seconds{reactor=\"r0\"} 3600.0",
            "feedpilot_action_setpoint{reactor=\"r0\",unit=\"L/h\",variable=\"feed\"} 0.021",
            "feedpilot_readings_total{reactor=\"r0\"} 6.0",
            "feedpilot_decision_latency_seconds_count 1");
    assertThat(text)
        .containsPattern("feedpilot_policy_info\\{reactor=\"r0\",version=\"v1\"} 1")
        .doesNotContain("b1");
    List<String> names =
        text.lines()
            .filter(line -> line.startsWith("# TYPE feedpilot_"))
            .map(line -> "`" + line.split(" ", -1)[2] + "`")
            .toList();
    assertThat(Files.readString(Path.of("docs/metrics.md"))).contains(names);
  }
}
