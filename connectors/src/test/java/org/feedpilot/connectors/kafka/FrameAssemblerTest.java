package org.feedpilot.connectors.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Confirmed;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.ReadBack;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.Signal.TagRestored;
import org.feedpilot.connectors.Signal.TagTrouble;
import org.junit.jupiter.api.Test;

class FrameAssemblerTest {
  private final RouteFixture fixture = new RouteFixture();

  private static String at(String batch, double hours, double oil) {
    return "'batch':{'id':'" + batch + "','state':'running','hours':" + hours + "}," + oil(oil);
  }

  private static String oil(double value) {
    return "'values':{'oil':" + value + "}";
  }

  private static BatchStatus status(String batch, double hours) {
    return new BatchStatus(batch, BatchState.RUNNING, hours);
  }

  private static Reading dated(String variable, double value, double hours) {
    return new Reading(variable, value, Quality.GOOD, new Sampled.AtHours(hours));
  }

  @Test
  void aFrameEndsWithItsStatusAndNullIsAFailedSensor() throws Exception {
    assertThat(
            fixture.readings(
                0,
                "'batch':{'id':'b1','state':'running','hours':4},'applied':{'feed':0.002},"
                    + "'values':{'oil':21.5,'citrate':null,'pH':7},'later':true"))
        .containsExactly(
            Reading.of("oil", 21.5),
            new Reading("citrate", Double.NaN, Quality.BAD, Sampled.NOW),
            new ReadBack("feed", 0.002),
            status("b1", 4));
  }

  @Test
  void anUnchangedValueIsAMeasurementOnlyOnceInABatch() throws Exception {
    String same = ",'unchanged':true";
    assertThat(fixture.readings(0, at("b1", 0, 30) + same)).contains(Reading.of("oil", 30));
    assertThat(fixture.readings(1, at("b1", 1, 30) + same)).contains(new Confirmed("oil", 30));
    assertThat(fixture.readings(2, at("b1", 2, 30))).contains(Reading.of("oil", 30));
    assertThat(fixture.readings(3, at("b2", 0, 30) + same)).contains(Reading.of("oil", 30));
  }

  @Test
  void aBacklogGivesNoStatusAndItsReadingsGoWithThePresent() throws Exception {
    fixture.fromBacklog = true;
    assertThat(fixture.readings(-3, at("b0", 140, 1))).isEmpty();
    assertThat(fixture.readings(-2, at("b1", 4, 29))).isEmpty();
    assertThat(fixture.readings(-1, at("b1", 8, 28) + ",'applied':{'feed':0.001}")).isEmpty();
    fixture.assembler.decidedIn("b1");
    assertThat(fixture.assembler.releaseBacklog()).isEmpty();
    fixture.fromBacklog = false;

    assertThat(fixture.readings(0, at("b1", 12, 27)))
        .containsExactly(
            dated("oil", 29, 4),
            dated("oil", 28, 8),
            new ReadBack("feed", 0.001),
            Reading.of("oil", 27),
            status("b1", 12));
    assertThat(fixture.drops.total()).isOne();
  }

  @Test
  void aGatewayThatCatchesUpIsABacklogToo() throws Exception {
    assertThat(fixture.readings(-60, at("b1", 4, 29)))
        .singleElement()
        .isInstanceOf(TagTrouble.class);
    assertThat(fixture.readings(0, at("b1", 8, 28)))
        .contains(dated("oil", 29, 4), new TagRestored("bus records"))
        .endsWith(status("b1", 8));
  }

  @Test
  void aLongBacklogKeepsItsNewestReadingsAndEveryAssay() throws Exception {
    fixture.fromBacklog = true;
    fixture.message("assay", "'batch':'b1','hours':1,'values':{'citrate':5}");
    for (int i = 0; i < 1000; i++) {
      fixture.readings(i - 1000, at("b1", i / 100.0, i));
    }
    fixture.fromBacklog = false;

    List<Signal> frame = fixture.readings(0, at("b1", 10, 1000));

    assertThat(frame).hasSize(Backlog.CAPACITY + 3);
    assertThat(frame).contains(dated("citrate", 5, 1), dated("oil", 999, 9.99));
    assertThat(fixture.drops.total()).isEqualTo(1000 - Backlog.CAPACITY);
  }

  @Test
  void eachTagIsOrderedByItsOwnTime() throws Exception {
    fixture.readings(0, oil(20));
    assertThat(fixture.readings(0, oil(20))).isEmpty();
    assertThat(fixture.readings(-1, "'values':{'oil':19,'citrate':3}"))
        .containsExactly(Reading.of("citrate", 3));
    assertThat(fixture.readings(0, oil(21))).containsExactly(Reading.of("oil", 21));
    assertThat(fixture.drops.total()).isEqualTo(2);
  }

  @Test
  void aRecordFromNextYearBlocksNothing() throws Exception {
    assertThat(fixture.readings(Duration.ofDays(365).toSeconds(), at("b1", 100, 99)))
        .singleElement()
        .isInstanceOf(TagTrouble.class);
    assertThat(fixture.readings(1, at("b1", 4, 20)))
        .containsExactly(new TagRestored("bus records"), Reading.of("oil", 20), status("b1", 4));
  }

  @Test
  void anAssayWaitsForItsBatchAndCountsOnce() throws Exception {
    String assay = "'batch':'b1','hours':8,'values':{'citrate':5}";
    assertThat(fixture.message("assay", assay)).isEmpty();
    fixture.assembler.decidedIn("b1");
    assertThat(fixture.assembler.releaseBacklog()).containsExactly(dated("citrate", 5, 8));

    assertThat(fixture.message("assay", assay)).isEmpty();
    assertThat(fixture.message("assay", assay.replace("b1", "b0"))).isEmpty();
    assertThat(fixture.message("assay", "'sampled':1789990000,'values':{'citrate':4}"))
        .containsExactly(
            new Reading(
                "citrate",
                4,
                Quality.GOOD,
                new Sampled.At(RouteFixture.START.minusSeconds(10_000))));
    assertThat(fixture.drops.total()).isEqualTo(2);
  }

  @Test
  void valuesAreDroppedWhileTheHeartbeatIsStalled() throws Exception {
    fixture.readings(0, at("b1", 4, 20) + ",'heartbeat':7");
    fixture.advance(11);
    assertThat(fixture.readings(11, at("b1", 4, 20) + ",'heartbeat':7"))
        .singleElement()
        .isInstanceOf(TagTrouble.class);
    assertThat(fixture.readings(12, at("b1", 5, 21) + ",'heartbeat':8")).endsWith(status("b1", 5));
  }

  @Test
  void aJumpOfOurWallClockChangesNothingUntilThePlantJumpsToo() throws Exception {
    fixture.wall = fixture.wall.plusSeconds(3600);
    assertThat(fixture.readings(0, at("b1", 4, 20))).endsWith(status("b1", 4));
    assertThat(fixture.clock.now()).isEqualTo(RouteFixture.START);

    assertThat(fixture.readings(3600, at("b1", 5, 21))).endsWith(status("b1", 5));
    assertThat(fixture.clock.now()).isEqualTo(fixture.wall);
  }
}
