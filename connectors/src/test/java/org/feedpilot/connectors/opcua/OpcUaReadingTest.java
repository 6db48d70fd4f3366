package org.feedpilot.connectors.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.connectors.opcua.LinkFixture.tag;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Confirmed;
import org.feedpilot.connectors.Signal.LinkDown;
import org.feedpilot.connectors.Signal.LinkUp;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.ReadBack;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.Signal.TagRestored;
import org.feedpilot.connectors.Signal.TagTrouble;
import org.feedpilot.connectors.opcua.ReactorTags.SensorTag;
import org.junit.jupiter.api.Test;

class OpcUaReadingTest extends SharedServerFixture {
  @Test
  void aFrameHoldsTheReadingsAndThenTheirBatchTime() {
    fixture.connect(plant);
    assertThat(fixture.frames.get(0))
        .containsExactly(
            new LinkUp("plant"),
            Reading.of("oil", 30),
            new ReadBack("feed", 0),
            new BatchStatus("b1", BatchState.RUNNING, 0));
  }

  @Test
  void valuesPublishedTogetherStayInOneFrameUnderRapidChange() {
    fixture.poll = LinkFixture.NEVER;
    nodes.set("Oil", 0.0);
    fixture.connect(plant);
    LinkFixture.until(
        () -> {
          double hour = (double) nodes.get("Time") + 1;
          nodes.atomically(
              () -> {
                nodes.set("Time", hour);
                nodes.set("Oil", hour);
              });
          return fixture.received(Reading.class).size() > 15;
        });
    for (List<Signal> frame : fixture.frames) {
      double hour = ((BatchStatus) frame.get(frame.size() - 1)).hours();
      assertThat(frame).containsAnyOf(Reading.of("oil", hour), new Confirmed("oil", hour));
    }
  }

  @Test
  void aConstantValueIsConfirmedButMeasuredOnlyOnce() {
    fixture.connect(plant);
    nodes.set("Oil", 30.0); // A fresh timestamp on the same value.
    fixture.awaitFrames(4);
    assertThat(fixture.received(Reading.class)).containsExactly(Reading.of("oil", 30));
    assertThat(fixture.received(Confirmed.class))
        .hasSizeGreaterThan(2)
        .containsOnly(new Confirmed("oil", 30));
  }

  @Test
  void aNewBatchMeasuresTheSameValueAfresh() {
    fixture.connect(plant);
    nodes.set("Id", "b2");
    fixture.await(BatchStatus.class, status -> status.batch().equals("b2"));
    assertThat(fixture.received(Reading.class)).hasSize(2);
  }

  @Test
  void changedValuesArriveWhateverTheirTimestamps() {
    fixture.connect(plant);
    var frozen = new DateTime(Instant.parse("2020-01-01T00:00:00Z"));
    var future = new DateTime(Instant.parse("2090-01-01T00:00:00Z"));
    double oil = 1;
    for (DateTime stamp : new DateTime[] {future, frozen, frozen, DateTime.MIN_VALUE, null}) {
      nodes.set("Oil", new DataValue(new Variant(oil), StatusCode.GOOD, stamp));
      fixture.awaitOil(oil++);
    }
    assertThat(fixture.received(Reading.class))
        .extracting(Reading::sampled)
        .containsOnly(Sampled.NOW);
  }

  @Test
  void qualityFollowsSeverityAndNullIsNeverZero() {
    fixture.connect(plant);
    assertThat(after(1.0, StatusCode.GOOD.withOverflow().value())).isEqualTo(Reading.of("oil", 1));
    assertThat(after(null, 0)).isEqualTo(reading(Double.NaN, Quality.BAD));
    assertThat(after(2.0, StatusCodes.Uncertain_SensorNotAccurate))
        .isEqualTo(reading(2, Quality.UNCERTAIN));
    assertThat(after(Double.NaN, 0)).isEqualTo(reading(Double.NaN, Quality.BAD));
    assertThat(after(3.0, StatusCodes.Good_LocalOverride)).isEqualTo(Reading.of("oil", 3));
    assertThat(after(3.0, StatusCodes.Bad_SensorFailure))
        .isEqualTo(reading(Double.NaN, Quality.BAD));
    fixture.frames.clear();
    fixture.awaitFrames(3);
    assertThat(fixture.received(Confirmed.class)).isEmpty();
  }

  @Test
  void uncertainValuesCountOnlyOnRequest() {
    fixture.sensors.set(0, new SensorTag("oil", tag("Oil"), Optional.empty(), true));
    fixture.connect(plant);
    assertThat(after(2.0, StatusCodes.Uncertain_SensorNotAccurate)).isEqualTo(Reading.of("oil", 2));
  }

  @Test
  void countsAreScaledAndStateCodesTranslated() {
    nodes.add("Oil", (short) 215);
    nodes.add("State", 3);
    nodes.add("Id", "b7\0\0  ");
    fixture.sensors.set(0, LinkFixture.sensor("oil", tag("Oil").scaled(0.5, -100, "")));
    fixture.connect(plant);
    assertThat(fixture.frames.get(0))
        .contains(Reading.of("oil", 7.5), new BatchStatus("b7", BatchState.HELD, 0));
  }

  @Test
  void anUnknownStateOrABadClockIsNamedAndGivesNoStatus() {
    nodes.set("State", "cleaning");
    fixture.connect(plant);
    assertThat(fixture.await(TagTrouble.class).reason()).contains("State", "cleaning", "states:");
    nodes.set("Time", Double.NaN);
    nodes.set("State", "running");
    assertThat(fixture.await(TagTrouble.class, t -> t.tag().equals("Time")).reason())
        .contains("NaN");
    assertThat(fixture.received(BatchStatus.class)).isEmpty();
  }

  @Test
  void anIdlePlantMayClearItsBatch() {
    nodes.set("State", "Idle");
    nodes.set("Id", new DataValue(Variant.NULL_VALUE));
    nodes.set("Time", new DataValue(Variant.NULL_VALUE));
    fixture.connect(plant);
    assertThat(fixture.await(BatchStatus.class)).isEqualTo(new BatchStatus("", BatchState.IDLE, 0));
  }

  @Test
  void anAssayCarriesItsSampleTimeAndIsNewWhenThatChanges() {
    nodes.add("Drawn", 130.0); // Left from the last batch.
    nodes.set("Time", 12.0);
    fixture.sensors.set(0, new SensorTag("oil", tag("Oil"), Optional.of(tag("Drawn")), false));
    fixture.connect(plant);
    for (double hour : new double[] {4, 8}) {
      nodes.set("Drawn", hour);
      fixture.await(Reading.class, reading -> reading.sampled().equals(new Sampled.AtHours(hour)));
    }
    fixture.awaitFrames(3);
    assertThat(fixture.received(Reading.class))
        .extracting(Reading::value)
        .containsExactly(30.0, 30.0);
    assertThat(fixture.received(Confirmed.class)).isEmpty();
  }

  @Test
  void aNodeThatAppearsLateIsNamedAndThenPickedUp() {
    nodes.remove("Oil");
    fixture.connect(plant);
    fixture.awaitFrames(3);
    assertThat(fixture.received(TagTrouble.class))
        .extracting(TagTrouble::tag)
        .containsExactly("Oil");
    assertThat(fixture.received(BatchStatus.class)).isNotEmpty();
    nodes.add("Oil", 12.0);
    fixture.awaitOil(12);
    assertThat(fixture.received(TagRestored.class)).containsExactly(new TagRestored("Oil"));
  }

  @Test
  void anUnreadableNodeIsReportedOnceAndDisturbsNothing() {
    var oil = nodes.add("Oil", 30.0);
    oil.setUserAccessLevel(AccessLevel.toValue(AccessLevel.NONE));
    fixture.connect(plant);
    var subscriptions = plant.subscriptions();
    fixture.awaitFrames(6);
    assertThat(fixture.received(TagTrouble.class))
        .singleElement()
        .asString()
        .contains("not readable");
    assertThat(plant.subscriptions()).isEqualTo(subscriptions);
    oil.setUserAccessLevel(AccessLevel.toValue(AccessLevel.READ_ONLY));
    fixture.awaitOil(30);
  }

  @Test
  void pollingCarriesOnWhenTheServerStopsPublishing() {
    fixture.connect(plant);
    fixture.awaitFrames(3);
    nodes.stopSampling();
    nodes.set("Oil", 11.0);
    fixture.awaitOil(11);
    assertThat(fixture.received(LinkDown.class)).isEmpty();
  }

  @Test
  void goodValuesCountOnlyWhileTheControllersCounterMoves() {
    nodes.add("Beat", 0);
    fixture.plantHeartbeat = Optional.of(tag("Beat"));
    fixture.heartbeatTimeout = Duration.ofMillis(500);
    fixture.start(plant);
    assertThat(fixture.await(LinkDown.class).reason()).contains("Beat", "stands still");
    assertThat(fixture.received(Signal.class)).hasSize(1);

    nodes.set("Beat", 1);
    fixture.awaitOil(30);
    assertThat(fixture.received(Signal.PlantHeartbeat.class))
        .containsExactly(new Signal.PlantHeartbeat(1));
    LinkFixture.until(() -> fixture.received(LinkDown.class).size() == 2);
  }

  private Reading after(Double value, long status) {
    int before = fixture.received(Reading.class).size();
    nodes.set("Oil", new DataValue(new Variant(value), new StatusCode(status)));
    LinkFixture.until(() -> fixture.received(Reading.class).size() > before);
    return fixture.received(Reading.class).get(before);
  }

  private static Reading reading(double value, Quality quality) {
    return new Reading("oil", value, quality, Sampled.NOW);
  }
}
