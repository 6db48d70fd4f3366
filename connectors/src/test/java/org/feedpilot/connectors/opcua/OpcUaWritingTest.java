package org.feedpilot.connectors.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ushort;
import static org.feedpilot.connectors.Signal.Outcome.ACCEPTED;
import static org.feedpilot.connectors.Signal.Outcome.REFUSED;
import static org.feedpilot.connectors.Signal.Outcome.UNKNOWN;
import static org.feedpilot.connectors.opcua.LinkFixture.tag;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Written;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class OpcUaWritingTest extends SharedServerFixture {
  @Test
  void aFloatNodeGetsAFloat() {
    nodes.add("Feed", 0f);
    fixture.connect(plant);
    assertThat(fixture.write(0.0026).outcome()).isEqualTo(ACCEPTED);
    assertThat(nodes.get("Feed")).isEqualTo(0.0026f);
  }

  @Test
  void aNodeThatIsChangedAfterAWriteIsReportedInEveryFrame() {
    nodes.add("Feed", 0f);
    fixture.connect(plant);
    fixture.write(0.0026);
    fixture.awaitFrames(3);
    assertThat(fixture.received(Signal.InForce.class))
        .containsExactly(new Signal.InForce("feed", 0.0026));

    nodes.set("Feed", 0f);

    LinkFixture.until(() -> fixture.received(Signal.InForce.class).size() > 2);
    assertThat(fixture.received(Signal.InForce.class))
        .last()
        .isEqualTo(new Signal.InForce("feed", 0));
  }

  @Test
  void anInt16NodeGetsScaledCountsWithinItsRangeAndTheActions() {
    nodes.add("Feed", (short) 0);
    fixture.setpoints.set(0, new SetpointTag("feed", tag("Feed").scaled(3e-6, 0, ""), 0, 0.02));
    fixture.connect(plant);
    assertThat(fixture.write(0.003).outcome()).isEqualTo(ACCEPTED);
    assertThat(nodes.get("Feed")).isEqualTo((short) 1000);

    assertThat(fixture.write(0.02).outcome()).isEqualTo(ACCEPTED);
    assertThat(nodes.get("Feed"))
        .as("6666.67 rounded up would pass the limit")
        .isEqualTo((short) 6666);

    assertThat(fixture.write(0.12).reason()).contains("Int16", "40000");
    assertThat(nodes.writes).hasSize(2);
  }

  @Test
  void aFeedIsNotSilentlyRoundedToZero() {
    nodes.add("Feed", (short) 0);
    fixture.connect(plant);
    assertThat(fixture.write(0.003).reason()).contains("whole numbers", "scale");
    assertThat(nodes.writes).isEmpty();
  }

  @Test
  void oneReadOnlyNodeStopsTheWholeSetpoint() {
    nodes.add("Base", 0.0);
    nodes.readOnly("Base");
    fixture.setpoints.add(new SetpointTag("base", tag("Base"), 0, 1));
    fixture.connect(plant);
    var values = Map.of("feed", 0.01, "base", 0.5);
    fixture.link.send("br1", new Command.Setpoint("b1", 0, values, 1, 9, LinkFixture.NEVER));
    assertThat(fixture.outcome(9).reason()).contains("Base", "read-only");
    assertThat(nodes.writes).isEmpty();
  }

  @Test
  void aBadStatusIsARefusalAndTheTypeIsReadAgain() {
    fixture.connect(plant);
    nodes.atomically(() -> nodes.add("Feed", 0f));
    Written refused = fixture.write(0.01);
    assertThat(refused.outcome()).isEqualTo(REFUSED);
    assertThat(refused.reason()).contains("Feed", "Bad_TypeMismatch");
    LinkFixture.until(() -> fixture.write(0.01).outcome() == ACCEPTED);
  }

  @Test
  void writeAccessGrantedLaterNeedsNoRestart() {
    nodes.readOnly("Feed");
    fixture.connect(plant);
    assertThat(fixture.write(0.01).outcome()).isEqualTo(REFUSED);
    nodes.atomically(() -> nodes.add("Feed", 0.0));
    LinkFixture.until(() -> fixture.write(0.01).outcome() == ACCEPTED);
    assertThat(fixture.received(Signal.TagTrouble.class)).isEmpty();
  }

  @Test
  void writesCarryNoTimestamp() {
    nodes.onWrite =
        write ->
            isStamped(write.getValue()) ? new StatusCode(StatusCodes.Bad_WriteNotSupported) : null;
    fixture.connect(plant);
    assertThat(fixture.write(0.01).outcome()).isEqualTo(ACCEPTED);
  }

  private static boolean isStamped(DataValue value) {
    return (value.sourceTime() != null && value.sourceTime().isNotNull())
        || (value.serverTime() != null && value.serverTime().isNotNull());
  }

  @Test
  void notANumberIsNeverSent() {
    fixture.connect(plant);
    assertThat(fixture.write(Double.NaN).outcome()).isEqualTo(REFUSED);
    assertThat(fixture.write(Double.POSITIVE_INFINITY).outcome()).isEqualTo(REFUSED);
    assertThat(nodes.writes).isEmpty();
  }

  @Test
  void aGoodStatusNeedsAReadBackEvenUnderAStreamOfSetpoints() {
    nodes.onWrite =
        write -> {
          nodes.set("Feed", 0.005);
          return StatusCode.GOOD;
        };
    fixture.timeout = Duration.ofSeconds(2);
    fixture.connect(plant);
    LinkFixture.until(
        () ->
            fixture.send(0.01, LinkFixture.NEVER) > 0
                && !fixture.received(Written.class).isEmpty());
    Written first = fixture.await(Written.class);
    assertThat(first.outcome()).isEqualTo(REFUSED);
    assertThat(first.reason()).contains("Feed holds 0.005", "0.01");
  }

  @Test
  void aValueThatReadsBackLateIsAccepted() {
    nodes.onWrite = write -> StatusCode.GOOD;
    fixture.connect(plant);
    long sequence = fixture.send(0.01, LinkFixture.NEVER);
    fixture.awaitFrames(4);
    assertThat(fixture.received(Written.class)).isEmpty();
    nodes.set("Feed", 0.01);
    assertThat(fixture.outcome(sequence).outcome()).isEqualTo(ACCEPTED);
  }

  @Test
  @Tag("slow")
  void aWriteThatTimesOutHasAnUnknownOutcomeAndIsNotRepeated() {
    var release = new CompletableFuture<StatusCode>();
    nodes.onWrite = write -> release.join();
    fixture.timeout = Duration.ofSeconds(2);
    fixture.connect(plant);
    try {
      assertThat(fixture.write(0.01).outcome()).isEqualTo(UNKNOWN);
    } finally {
      release.complete(StatusCode.GOOD);
    }
    LinkFixture.until(() -> fixture.received(Signal.LinkUp.class).size() >= 2);
    fixture.awaitFrames(3);
    assertThat(nodes.writes).hasSize(1);
  }

  @Test
  void aNewerSetpointReplacesAnUnsentOneAndAnExpiredOneIsNeverSent() {
    fixture.link(plant);
    fixture.send(0.001, LinkFixture.NEVER);
    long newer = fixture.send(0.002, LinkFixture.NEVER);
    fixture.link.start((reactor, frame) -> fixture.frames.add(frame));
    assertThat(fixture.outcome(newer).outcome()).isEqualTo(ACCEPTED);
    assertThat(fixture.outcome(fixture.send(0.003, Duration.ZERO)).reason()).contains("expired");
    assertThat(written()).containsExactly(0.002);
    assertThat(fixture.link.dropped()).isEqualTo(2);
  }

  @Test
  void aSetpointForAnotherBatchIsNeverSent() {
    nodes.set("Id", "b2");
    fixture.connect(plant);
    assertThat(fixture.write(0.01).reason()).contains("another batch");
    assertThat(nodes.writes).isEmpty();
  }

  @Test
  void theDecisionsHourFollowsItsValuesAndTheHeartbeatWraps() {
    nodes.add("DecidedAt", -1.0);
    nodes.add("Alive", (short) 0);
    fixture.decidedAt = Optional.of(tag("DecidedAt"));
    fixture.agentHeartbeat = Optional.of(tag("Alive"));
    fixture.connect(plant);
    fixture.link.send("br1", new Command.Heartbeat(1, 32_768 + 5));
    LinkFixture.until(() -> !nodes.writes.isEmpty());
    fixture.write(0.01);
    assertThat(written()).containsExactly((short) 5, 0.01, 4.0);
  }

  @Test
  void theHeartbeatTheValuesAndTheirHourGoInCallsOfTheirOwn() {
    nodes.add("DecidedAt", -1.0);
    nodes.add("Alive", 0);
    fixture.decidedAt = Optional.of(tag("DecidedAt"));
    fixture.agentHeartbeat = Optional.of(tag("Alive"));
    // The link's own thread queues both, so that they meet in one round.
    fixture
        .link(plant)
        .start(
            (reactor, frame) -> {
              if (frame.contains(new Signal.LinkUp("plant"))) {
                fixture.link.send("br1", new Command.Heartbeat(1, 5));
                fixture.send(0.01, LinkFixture.NEVER);
              }
              fixture.frames.add(frame);
            });
    assertThat(fixture.outcome(1).outcome()).isEqualTo(ACCEPTED);
    assertThat(written()).containsExactly(5, 0.01, 4.0);
    assertThat(nodes.calls).hasSize(3);
  }

  @Test
  void aRefusedValueIsNotAnnouncedByItsHour() {
    nodes.add("DecidedAt", -1.0);
    fixture.decidedAt = Optional.of(tag("DecidedAt"));
    nodes.onWrite = write -> new StatusCode(StatusCodes.Bad_OutOfRange);
    fixture.connect(plant);
    assertThat(fixture.write(0.01).reason()).contains("Feed", "Bad_OutOfRange");
    assertThat(written()).containsExactly(0.01);
  }

  static List<Arguments> stops() {
    return List.of(
        Arguments.of(1e-6, -0.0055297, (short) 5529),
        Arguments.of(-1e-6, 0.0255293, (short) 25530),
        Arguments.of(0.0001 / 3, -0.004 / 3, (short) 40),
        Arguments.of(0.001, -0.0047, (short) 4),
        Arguments.of(0.00125, -0.005, 4.0),
        Arguments.of(0.001, -0.0042, 4.2f),
        Arguments.of(0.001, -0.0043, Math.nextDown(4.3f)));
  }

  @ParameterizedTest
  @MethodSource("stops")
  void aStopIsRoundedTowardsOff(double scale, double offset, Number raw) {
    nodes.add("Feed", raw);
    fixture.setpoints.set(
        0, new SetpointTag("feed", tag("Feed").scaled(scale, offset, ""), 0, 0.02));
    fixture.connect(plant);
    assertThat(fixture.write(0).outcome()).isEqualTo(ACCEPTED);
    assertThat(written()).containsExactly(raw);
  }

  @Test
  void aStopIsWrittenThoughTheRestOfItsSetpointIsRefused() {
    nodes.set("Feed", 0.01);
    nodes.add("Air", (short) 0);
    fixture.setpoints.add(new SetpointTag("air", tag("Air").scaled(1e-5, 0, ""), 0, 1));
    fixture.connect(plant);
    var values = Map.of("feed", 0.0, "air", 0.5);
    fixture.link.send("br1", new Command.Setpoint("b1", 0, values, 1, 9, LinkFixture.NEVER));
    assertThat(fixture.outcome(9).reason()).contains("Air", "50000");
    assertThat(written()).containsExactly(0.0);
  }

  @Test
  void aPumpThatCouldNotBeStoppedIsNeverStarted() {
    nodes.add("Feed", ushort(0));
    nodes.add("Alive", 0);
    fixture.agentHeartbeat = Optional.of(tag("Alive"));
    fixture.setpoints.set(0, new SetpointTag("feed", tag("Feed").scaled(1e-4, 3e-5, ""), 0, 0.02));
    fixture.connect(plant);
    assertThat(fixture.await(Signal.TagTrouble.class).reason())
        .contains("Feed", "a stop", "offset");
    fixture.link.send("br1", new Command.Heartbeat(1, 5));
    assertThat(fixture.write(0.01).outcome()).isEqualTo(REFUSED);
    assertThat(fixture.write(0).outcome()).isEqualTo(REFUSED);
    assertThat(nodes.writes).isEmpty();
  }

  @Test
  @Tag("slow")
  void aStopThatReadsBackAsASmallFlowIsRefused() {
    nodes.set("Feed", 1e-5);
    nodes.onWrite = write -> StatusCode.GOOD;
    fixture.timeout = Duration.ofSeconds(2);
    fixture.connect(plant);
    assertThat(fixture.write(0).reason()).contains("Feed holds 0.00001");
  }

  @Test
  void aLastSetpointIsWrittenBeforeTheSessionIsClosed() {
    fixture.connect(plant);
    fixture.send(0.004, LinkFixture.NEVER);
    fixture.close();
    assertThat(written()).containsExactly(0.004);
    LinkFixture.until(() -> plant.sessions() == 0);
  }

  private static List<Object> written() {
    return nodes.writes.stream().map(write -> write.getValue().value().value()).toList();
  }
}
