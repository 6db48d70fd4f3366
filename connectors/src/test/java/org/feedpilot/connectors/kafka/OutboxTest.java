package org.feedpilot.connectors.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Outcome;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class OutboxTest {
  private final RouteFixture fixture = new RouteFixture();
  private Outbox outbox =
      new Outbox("BR1", RouteFixture.cluster(true), fixture.clock, fixture.drops, Lease.PERMANENT);

  private void offer(long epoch, long sequence, double feed) {
    outbox.offer(
        new Command.Setpoint(
            "b1", 4, Map.of("feed", feed), epoch, sequence, Duration.ofSeconds(30)));
  }

  private JsonNode sent() {
    var records = outbox.drain();
    assertThat(records).hasSize(1);
    records.get(0).delivered().accept(true);
    return JsonMapper.shared().readTree(records.get(0).value());
  }

  private void assertOutcome(Outcome expected) {
    assertThat(outbox.drainSignals())
        .singleElement()
        .isInstanceOfSatisfying(
            Signal.Written.class, written -> assertThat(written.outcome()).isEqualTo(expected));
  }

  @Test
  void onlyTheNewestSetpointIsSentAndQueueingDoesNotExtendItsLifetime() {
    offer(5, 1, 0.001);
    offer(5, 2, 0.002);
    fixture.advance(20);

    JsonNode setpoint = sent();

    assertThat(setpoint.path("sequence").asInt()).isEqualTo(2);
    assertThat(setpoint.path("expires").asString())
        .isEqualTo(RouteFixture.START.plusSeconds(30).toString());
    assertThat(fixture.drops.total()).isOne();
  }

  @Test
  void anExpiredOrNonFiniteSetpointIsNeverSent() {
    offer(5, 1, 0.001);
    fixture.advance(31);
    assertThat(outbox.drain()).isEmpty();
    assertOutcome(Outcome.REFUSED);

    offer(5, 2, Double.NaN);
    assertThat(outbox.drain()).isEmpty();
    assertOutcome(Outcome.REFUSED);
  }

  @Test
  void onlyItsOwnReceiptAnswersASetpoint() {
    offer(5, 2, 0.001);
    sent();
    outbox.take(new PlantReport.SetpointReceipt(5, 1, true, "", 5));
    outbox.take(new PlantReport.SetpointReceipt(4, 2, false, "old", 5));
    assertThat(outbox.drainSignals()).isEmpty();
    outbox.take(new PlantReport.SetpointReceipt(5, 2, true, "", 5));
    assertOutcome(Outcome.ACCEPTED);

    offer(5, 3, 0.001);
    sent();
    fixture.advance(11);
    assertOutcome(Outcome.UNKNOWN);
  }

  @Test
  void withoutReceiptsTheBrokersAcknowledgementCounts() {
    outbox =
        new Outbox(
            "BR1", RouteFixture.cluster(false), fixture.clock, fixture.drops, Lease.PERMANENT);
    offer(5, 1, 0.001);
    sent();
    assertOutcome(Outcome.ACCEPTED);
  }

  @Test
  void aFencedAgentSendsNothingUntilItsEpochRisesAndThenUsesAHigherOne() {
    offer(5, 1, 0.001);
    outbox.observeEpoch(900);
    assertThat(outbox.drainSignals()).singleElement().isInstanceOf(Signal.Fenced.class);
    offer(5, 2, 0.001);
    outbox.offer(new Command.Heartbeat(5, 1));
    assertThat(outbox.drain()).isEmpty();

    offer(6, 3, 0.001);
    assertThat(sent().path("epoch").asLong()).isEqualTo(901);
    outbox.observeEpoch(901);
    assertThat(outbox.drainSignals()).isEmpty();
  }

  @Test
  void anAgentThatOnlyAdvisesIsNotFencedUntilItCommands() {
    outbox.observeEpoch(900);
    assertThat(outbox.drainSignals()).isEmpty();
    offer(5, 1, 0.001);
    assertThat(outbox.drainSignals()).singleElement().isInstanceOf(Signal.Fenced.class);
    assertThat(outbox.drain()).isEmpty();
  }

  @Test
  void whatIsQueuedWhenTheLeaseEndsIsNeverSent() {
    var held = new AtomicBoolean(true);
    outbox = new Outbox("BR1", RouteFixture.cluster(true), fixture.clock, fixture.drops, held::get);
    outbox.offer(new Command.Heartbeat(1, 1));
    assertThat(outbox.drain()).hasSize(1);

    outbox.offer(new Command.Heartbeat(1, 2));
    outbox.offer(new Command.Setpoint("b1", 4, Map.of("feed", 0.01), 1, 1, Duration.ofSeconds(30)));
    held.set(false);

    assertThat(outbox.drain()).isEmpty();
  }
}
