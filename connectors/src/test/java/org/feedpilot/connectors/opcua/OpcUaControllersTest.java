package org.feedpilot.connectors.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.connectors.Signal.Outcome.ACCEPTED;
import static org.feedpilot.connectors.Signal.Outcome.REFUSED;
import static org.feedpilot.connectors.opcua.LinkFixture.tag;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.ValueEncoding;
import org.feedpilot.connectors.ValueEncoding.DecimalMark;
import org.feedpilot.connectors.opcua.ReactorTags.ApplyTag;
import org.feedpilot.connectors.opcua.ReactorTags.BatchTags;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Controllers that lack batch tags, need an apply bit, or serve totals, arrays and text. */
@org.junit.jupiter.api.Tag("slow")
class OpcUaControllersTest extends SharedServerFixture {
  private static final Optional<BatchState> RUNNING = Optional.of(BatchState.RUNNING);
  private static final Duration PULSE = Duration.ofMillis(30);

  @Test
  void withNoIdTheRestIsReportedAndSetpointsAreWritten() {
    fixture.batch = batch(null, "State", "Time", null);
    nodes.set("Time", 3.0);
    fixture.connect(plant);
    assertThat(fixture.frames.get(0))
        .endsWith(
            new BatchReport(Optional.empty(), RUNNING, OptionalDouble.of(3), Optional.empty()));
    assertThat(fixture.write(0.01).outcome()).isEqualTo(ACCEPTED);
  }

  @Test
  void aStartDateMayBeClearedOnlyBetweenBatches() {
    Instant inoculated = Instant.now().minus(5, ChronoUnit.HOURS).truncatedTo(ChronoUnit.SECONDS);
    nodes.add("Start", new DateTime(inoculated));
    fixture.batch = batch(null, "State", null, "Start");
    assertThat(fixture.link(plant).check())
        .anyMatch(result -> result.text().contains("reads " + inoculated + ", which is 5.0"));
    fixture.connect(plant);
    assertThat(fixture.await(BatchReport.class))
        .isEqualTo(
            new BatchReport(
                Optional.empty(), RUNNING, OptionalDouble.empty(), Optional.of(inoculated)));

    nodes.set("Start", DateTime.MIN_VALUE);
    assertThat(fixture.await(Signal.TagTrouble.class).reason()).contains("Start holds no date");
    assertThat(fixture.received(BatchReport.class))
        .allMatch(report -> report.started().isPresent());
    nodes.set("State", "idle");
    fixture.await(BatchReport.class, report -> report.started().isEmpty());
  }

  @Test
  void aFailedIdIsNotTakenForAClearedOneAndAClearedOneTakesTheStop() {
    fixture.batch = batch("Id", null, null, null);
    fixture.connect(plant);
    nodes.set("Id", new DataValue(StatusCodes.Bad_NoCommunication));
    fixture.await(Signal.TagTrouble.class);
    assertThat(fixture.received(BatchReport.class)).allMatch(report -> report.id().isPresent());
    nodes.set("Id", "");
    fixture.await(BatchReport.class, report -> report.id().isEmpty());
    assertThat(fixture.write(0).outcome()).isEqualTo(ACCEPTED);
  }

  @Test
  void withNoBatchTagsOrHeartbeatsTheCheckSaysWhatIsUnprotected() {
    fixture.batch = Optional.empty();
    assertThat(fixture.link(plant).check())
        .noneMatch(result -> result.level() == CheckResult.Level.FAULT)
        .filteredOn(result -> result.level() == CheckResult.Level.WARNING)
        .extracting(CheckResult::text)
        .anyMatch(text -> text.contains("no watchdog") && text.contains("keep their last setpoint"))
        .anyMatch(text -> text.contains("old values for current"));
  }

  @Test
  void aCumulativeReadBackIsATotal() {
    nodes.set("Flow", 0.25);
    fixture.cumulative = true;
    fixture.connect(plant);
    assertThat(fixture.frames.get(0))
        .contains(new Signal.Total("feed", 0.25))
        .noneMatch(Signal.ReadBack.class::isInstance);
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true"})
  void eachValueIsFollowedByARisingEdge(boolean highAtFirst, boolean plantClearsIt) {
    nodes.add("Apply", highAtFirst);
    List<Object> taken = latch(plantClearsIt);
    useApplyBit();
    fixture.connect(plant);
    fixture.awaitFrames(2);
    assertThat(nodes.writes).isEmpty();
    for (double feed : new double[] {0.01, 0.01, 0}) {
      assertThat(fixture.write(feed).outcome()).isEqualTo(ACCEPTED);
      assertThat(taken).last().isEqualTo(feed);
    }
    assertThat(taken).containsExactly(0.01, 0.01, 0.0);
    LinkFixture.until(() -> nodes.get("Apply").equals(false));
  }

  @Test
  void twoSetpointsShareOneEdgeWhichPrecedesTheirHour() {
    nodes.add("Apply", (short) 0);
    nodes.add("Air", 0.0);
    nodes.add("DecidedAt", 0.0);
    useApplyBit();
    fixture.setpoints.add(
        new SetpointTag(
            "air", tag("Air"), 0, 2, fixture.setpoints.get(0).apply(), Optional.empty()));
    fixture.decidedAt = Optional.of(tag("DecidedAt"));
    fixture.connect(plant);
    fixture.link.send(
        "br1",
        new Command.Setpoint("b1", 4, Map.of("feed", 0.01, "air", 1.5), 1, 9, LinkFixture.NEVER));
    assertThat(fixture.outcome(9).outcome()).isEqualTo(ACCEPTED);
    assertThat(nodes.writes.stream().map(write -> write.getValue().value().value()))
        .startsWith(0.01, 1.5, (short) 1, 4.0);
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 1700})
  void aLastStopIsAppliedBeforeTheSessionIsClosedAndTheBitIsLeftLow(int pulseMillis) {
    nodes.add("Apply", false);
    List<Object> taken = latch(false);
    useApplyBit(Duration.ofMillis(pulseMillis));
    fixture.connect(plant);
    fixture.write(0.01);
    fixture.send(0, LinkFixture.NEVER);
    fixture.close();
    assertThat(taken).containsExactly(0.01, 0.0);
    assertThat(nodes.get("Apply")).isEqualTo(false);
  }

  @Test
  void aBitThatALostSessionLeftHighIsLoweredWithNoNewEdge() {
    var bit = new ApplyBit(new ApplyTag(tag("Apply"), Duration.ZERO));
    bit.written(true);
    bit.requestEdge();
    bit.interrupt();
    LinkFixture.until(() -> bit.next().equals(Optional.of(false)));
    bit.written(false);
    assertThat(bit.isPulsing()).isFalse();
  }

  @Test
  void aDoseWhoseAmountIsRefusedIsNotStartedButAStopIsWritten() {
    nodes.set("Feed", 0.01);
    nodes.add("Bolus", 0.0);
    nodes.add("Amount", 0.05);
    nodes.onWrite =
        write ->
            write.getValue().value().value().equals(0.002)
                ? new StatusCode(StatusCodes.Bad_OutOfRange)
                : null;
    fixture.setpoints.add(
        new SetpointTag("bolus", tag("Bolus"), 0, 1, Optional.empty(), Optional.of(tag("Amount"))));
    fixture.connect(plant);
    fixture.link.send(
        "br1",
        new Command.Setpoint(
            "b1",
            4,
            Map.of("feed", 0.0, "bolus", 1.0),
            Map.of("bolus", 0.002),
            1,
            9,
            LinkFixture.NEVER));
    assertThat(fixture.outcome(9).reason()).contains("Amount", "Bad_OutOfRange");
    assertThat(List.of(nodes.get("Feed"), nodes.get("Bolus"))).containsOnly(0.0);
  }

  @Test
  void aValueThatIsNotAppliedIsNotAccepted() {
    nodes.add("Apply", false);
    nodes.onWrite =
        write ->
            write.getValue().value().value() instanceof Boolean
                ? new StatusCode(StatusCodes.Bad_NotWritable)
                : null;
    useApplyBit();
    fixture.connect(plant);
    Signal.Written written = fixture.write(0.01);
    assertThat(written.outcome()).isEqualTo(REFUSED);
    assertThat(written.reason()).contains("Apply", "Bad_NotWritable");
  }

  @Test
  void withAReadOnlyApplyBitNeitherValuesNorHeartbeatsAreWritten() {
    nodes.add("Apply", false);
    nodes.add("Alive", 0);
    nodes.readOnly("Apply");
    useApplyBit();
    fixture.agentHeartbeat = Optional.of(tag("Alive"));
    assertThat(fixture.link(plant).check())
        .anyMatch(
            result ->
                result.level() == CheckResult.Level.FAULT
                    && result.subject().equals("br1 apply bit"));
    fixture.connect(plant);
    fixture.link.send("br1", new Command.Heartbeat(1, 5));
    assertThat(fixture.write(0.01).reason()).contains("Apply", "read-only");
    assertThat(nodes.writes).isEmpty();
  }

  @Test
  void numbersAreReadFromArraysAndText() {
    nodes.add("Inputs", new Double[] {99.0, 1.25});
    nodes.add("Words", new String[] {"0,5"});
    nodes.add("Oil", "5.00");
    fixture.sensors.add(LinkFixture.sensor("volume", element("Inputs", 1)));
    fixture.sensors.add(LinkFixture.sensor("citrate", element("Words", 0)));
    fixture.sensors.add(LinkFixture.sensor("beyond", element("Inputs", 2)));
    fixture.sensors.add(LinkFixture.sensor("whole", tag("Inputs")));
    fixture.connect(plant);
    assertThat(fixture.received(Reading.class))
        .containsExactly(
            Reading.of("oil", 5), Reading.of("volume", 1.25), Reading.of("citrate", 0.5));
    assertThat(fixture.received(Signal.TagTrouble.class))
        .extracting(Signal.TagTrouble::reason)
        .containsExactly(
            "Inputs[2] is beyond the array's 2 values. The first has index 0.",
            "Inputs holds an array. Say which value, as in {node: Inputs, index: 0}.");

    nodes.set("Oil", "ERR");
    assertThat(
            fixture
                .await(Reading.class, reading -> reading.quality() == Signal.Quality.BAD)
                .variable())
        .isEqualTo("oil");
  }

  @Test
  void aSetpointMayBeText() {
    nodes.add("Feed", "0");
    var comma = new ValueEncoding(OptionalInt.empty(), DecimalMark.COMMA, ZoneId.of("UTC"));
    fixture.setpoints.set(0, new SetpointTag("feed", tag("Feed").encoded(comma), 0, 0.02));
    fixture.connect(plant);
    assertThat(fixture.write(0.00025).outcome()).isEqualTo(ACCEPTED);
    assertThat(nodes.get("Feed")).isEqualTo("0,00025");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void setpointsInAnArrayLeaveTheOtherElementsAlone(boolean takesRanges) {
    nodes.add("Outputs", new Float[] {7f, 0f, 0f}).setValueRank(1);
    nodes.onWrite =
        write ->
            takesRanges || write.getIndexRange() == null
                ? null
                : new StatusCode(StatusCodes.Bad_WriteNotSupported);
    fixture.setpoints.set(0, new SetpointTag("feed", element("Outputs", 1), 0, 0.02));
    fixture.setpoints.add(new SetpointTag("air", element("Outputs", 2), 0, 2));
    fixture.connect(plant);
    fixture.link.send(
        "br1",
        new Command.Setpoint("b1", 4, Map.of("feed", 0.01, "air", 1.5), 1, 9, LinkFixture.NEVER));
    assertThat(fixture.outcome(9).outcome()).isEqualTo(ACCEPTED);
    assertThat(nodes.get("Outputs")).isEqualTo(new Float[] {7f, 0.01f, 1.5f});
    assertThat(nodes.writes).hasSize(takesRanges ? 2 : 4);
  }

  private static Optional<BatchTags> batch(String id, String state, String time, String started) {
    return Optional.of(
        new BatchTags(
            optional(id), optional(state), optional(time), optional(started), LinkFixture.STATES));
  }

  private static Optional<Tag> optional(String name) {
    return Optional.ofNullable(name).map(LinkFixture::tag);
  }

  private static Tag element(String name, int index) {
    return tag(name)
        .encoded(new ValueEncoding(OptionalInt.of(index), DecimalMark.UNSTATED, ZoneId.of("UTC")));
  }

  private void useApplyBit() {
    useApplyBit(PULSE);
  }

  private void useApplyBit(Duration pulse) {
    fixture.setpoints.set(
        0,
        new SetpointTag(
            "feed",
            tag("Feed"),
            0,
            0.02,
            Optional.of(new ApplyTag(tag("Apply"), pulse)),
            Optional.empty()));
  }

  /** The values that a controller takes at the bit's rising edges. */
  private static List<Object> latch(boolean clearsTheBit) {
    List<Object> taken = new CopyOnWriteArrayList<>();
    nodes.onWrite =
        write -> {
          boolean rises =
              Boolean.TRUE.equals(write.getValue().value().value())
                  && nodes.get("Apply").equals(false);
          if (rises) {
            taken.add(nodes.get("Feed"));
          }
          return rises && clearsTheBit ? StatusCode.GOOD : null;
        };
    return taken;
  }
}
