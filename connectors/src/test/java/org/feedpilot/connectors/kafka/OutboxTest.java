package org.feedpilot.connectors.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Outcome;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class OutboxTest {
  private final RouteFixture bench = new RouteFixture();
  private Outbox outbox = new Outbox("BR1", RouteFixture.cluster(true), bench.clock, bench.losses);

  private void offer(long epoch, long sequence, double feed) {
    outbox.offer(
        new Command.Setpoint(
            "b1", 4, Map.of("feed", feed), epoch, sequence, Duration.ofSeconds(30)));
  }

  private JsonNode sent() throws UnreadableRecordException {
    var letters = outbox.open();
    assertThat(letters).hasSize(1);
    letters.get(0).delivered().accept(true);
    return Payload.parse(letters.get(0).value());
  }

  private void assertOutcome(Outcome expected) {
    assertThat(outbox.news())
        .singleElement()
        .isInstanceOfSatisfying(
            Signal.Written.class, written -> assertThat(written.outcome()).isEqualTo(expected));
  }

  @Test
  void onlyTheNewestSetpointGoesAndWaitingDoesNotLengthenItsLife() throws Exception {
    offer(5, 1, 0.001);
    offer(5, 2, 0.002);
    bench.pass(20);

    JsonNode setpoint = sent();

    assertThat(setpoint.path("sequence").asInt()).isEqualTo(2);
    assertThat(setpoint.path("expires").asString())
        .isEqualTo(RouteFixture.START.plusSeconds(30).toString());
    assertThat(bench.losses.total()).isOne();
  }

  @Test
  void anExpiredOrNonFiniteSetpointNeverGoes() {
    offer(5, 1, 0.001);
    bench.pass(31);
    assertThat(outbox.open()).isEmpty();
    assertOutcome(Outcome.REFUSED);

    offer(5, 2, Double.NaN);
    assertThat(outbox.open()).isEmpty();
    assertOutcome(Outcome.REFUSED);
  }

  @Test
  void onlyItsOwnReceiptAnswersASetpoint() throws Exception {
    offer(5, 2, 0.001);
    sent();
    outbox.take(new PlantReport.Receipt(5, 1, true, "", 5));
    outbox.take(new PlantReport.Receipt(4, 2, false, "old", 5));
    assertThat(outbox.news()).isEmpty();
    outbox.take(new PlantReport.Receipt(5, 2, true, "", 5));
    assertOutcome(Outcome.ACCEPTED);

    offer(5, 3, 0.001);
    sent();
    bench.pass(11);
    assertOutcome(Outcome.UNKNOWN);
  }

  @Test
  void withoutReceiptsTheBrokersWordCounts() throws Exception {
    outbox = new Outbox("BR1", RouteFixture.cluster(false), bench.clock, bench.losses);
    offer(5, 1, 0.001);
    sent();
    assertOutcome(Outcome.ACCEPTED);
  }

  @Test
  void aFencedAgentSendsNothingUntilItsEpochRisesAndThenOutbids() throws Exception {
    offer(5, 1, 0.001);
    outbox.saw(900);
    assertThat(outbox.news()).singleElement().isInstanceOf(Signal.Fenced.class);
    offer(5, 2, 0.001);
    outbox.offer(new Command.Heartbeat(5, 1));
    assertThat(outbox.open()).isEmpty();

    offer(6, 3, 0.001);
    assertThat(sent().path("epoch").asLong()).isEqualTo(901);
    outbox.saw(901);
    assertThat(outbox.news()).isEmpty();
  }

  @Test
  void anAgentThatOnlyAdvisesIsNotFencedUntilItCommands() {
    outbox.saw(900);
    assertThat(outbox.news()).isEmpty();
    offer(5, 1, 0.001);
    assertThat(outbox.news()).singleElement().isInstanceOf(Signal.Fenced.class);
    assertThat(outbox.open()).isEmpty();
  }
}
