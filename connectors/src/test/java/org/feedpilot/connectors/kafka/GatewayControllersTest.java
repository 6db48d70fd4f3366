package org.feedpilot.connectors.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.ValueEncoding;
import org.feedpilot.connectors.ValueEncoding.DecimalMark;
import org.feedpilot.connectors.kafka.format.Gateway;
import org.feedpilot.connectors.kafka.format.Gateway.FieldMapping;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.Gateway.Shape;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Controllers behind a gateway that lack batch tags, or serve totals, arrays and text. */
class GatewayControllersTest {
  private static final Optional<BatchState> RUNNING = Optional.of(BatchState.RUNNING);
  private static final FieldMapping OIL = new FieldMapping("Oil", FieldRole.READING, "oil", 1, 0);
  private static final FieldMapping FLAG = part("On", FieldRole.BATCH_STATE);

  private static FieldMapping part(String name, FieldRole role) {
    return new FieldMapping(name, role, "", 1, 0);
  }

  private static RouteFixture fixture(Shape shape, FieldMapping... fields) {
    var states = Map.of("true", BatchState.RUNNING, "false", BatchState.IDLE);
    return new RouteFixture(new Gateway(shape, "gateway", Map.of(), List.of(fields), states));
  }

  @Test
  void aClockAndAFlagMakeAReportWithNoId() {
    RouteFixture fixture = fixture(Shape.TELEGRAF, FLAG, part("Hours", FieldRole.BATCH_HOURS));
    assertThat(fixture.receive("{'fields':{'On':true}}")).isEmpty();
    assertThat(fixture.receive("{'fields':{'Hours':'3.5'}}"))
        .containsExactly(
            new BatchReport(Optional.empty(), RUNNING, OptionalDouble.of(3.5), Optional.empty()));
  }

  @Test
  void withNoClockEveryUpdateRepeatsWhatWasSentByException() {
    RouteFixture fixture =
        fixture(Shape.TELEGRAF, OIL, FLAG, part("Start", FieldRole.BATCH_STARTED));
    fixture.fromBacklog = true;
    assertThat(fixture.receive("{'fields':{'On':true,'Start':1789982000}}")).isEmpty();
    fixture.fromBacklog = false;
    var report =
        new BatchReport(
            Optional.empty(),
            RUNNING,
            OptionalDouble.empty(),
            Optional.of(RouteFixture.START.minusSeconds(5 * 3600)));
    assertThat(fixture.receive("{'fields':{'Oil':4}}"))
        .containsExactly(Reading.of("oil", 4), report);
    assertThat(fixture.receive("{'fields':{'Start':0}}"))
        .as("running, with its date cleared")
        .isEmpty();
    assertThat(fixture.receive("{'fields':{'On':false}}"))
        .containsExactly(
            new BatchReport(
                Optional.empty(),
                Optional.of(BatchState.IDLE),
                OptionalDouble.empty(),
                Optional.empty()));
  }

  @Test
  void anAssayFindsABatchThatOnlyTheAgentNames() {
    RouteFixture fixture = fixture(Shape.TELEGRAF, FLAG);
    fixture.assembler.decidedIn("run 7");
    fixture.receive("{'fields':{'On':true}}");
    var result = new Reading("oil", 3, Signal.Quality.GOOD, new Signal.Sampled.AtHours(1));
    assertThat(
            fixture.assembler.take(
                new PlantReport.AssayResult(Optional.of("run 7"), List.of(result))))
        .containsExactly(result);
  }

  @Test
  void aBottlesWeightIsATotalUnlessItIsBadOrOld() {
    RouteFixture fixture =
        fixture(Shape.KEPWARE, new FieldMapping("Bottle", FieldRole.TOTAL, "feed", -0.001, 0));
    assertThat(fixture.receive("{'timestamp':1789999000,'values':[{'id':'Bottle','v':750}]}"))
        .isEmpty();
    assertThat(fixture.receive("{'values':[{'id':'Bottle','v':500}]}"))
        .containsExactly(new Signal.Total("feed", -0.5));
    assertThat(fixture.receive("{'values':[{'id':'Bottle','v':0,'q':false}]}")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      TELEGRAF | {'fields':{'Oil':' 2.15e1'}}                     |   | UNSTATED | 21.5
      TELEGRAF | {'fields':{'Oil':'21,5 g/L'}}                    |   | UNSTATED | 21.5
      TELEGRAF | {'fields':{'Oil':'ERR'}}                         |   | UNSTATED | NaN
      KEPWARE  | {'values':[{'id':'Oil','v':[9,21.5]}]}           | 1 | UNSTATED | 21.5
      KEPWARE  | {'values':[{'id':'Oil','v':['9','21,500']}]}     | 1 | COMMA    | 21.5
      KEPWARE  | {'values':[{'id':'Oil','v':[9,21.5]}]}           | 2 | UNSTATED | NaN
      KEPWARE  | {'values':[{'id':'Oil','v':21.5}]}               | 0 | UNSTATED | NaN
      KEPWARE  | {'values':[{'id':'Oil','v':[21.5]}]}             |   | UNSTATED | NaN
      PUBSUB   | {'Payload':{'Oil':[9,21.5]}}                     | 1 | UNSTATED | 21.5
      PUBSUB   | {'Payload':{'Oil':{'Type':11,'Body':[9,21.5]}}}  | 1 | UNSTATED | 21.5
      PUBSUB   | {'Payload':{'Oil':{'Type':19,'Body':[0,0]}}}     | 1 | UNSTATED | NaN
      PUBSUB   | {'Payload':{'Oil':{'Type':12,'Body':'21.5'}}}    |   | POINT    | 21.5
      PUBSUB   | {'Payload':{'Oil':{'Type':19,'Body':'0'}}}       |   | POINT    | NaN
      """)
  void aNumberMayBeInAnArrayOrBeText(
      Shape shape, String message, Integer index, DecimalMark mark, double expected) {
    var encoding =
        new ValueEncoding(
            index == null ? OptionalInt.empty() : OptionalInt.of(index), mark, ZoneId.of("UTC"));
    var field = new FieldMapping("Oil", FieldRole.READING, "oil", 1, 0, "g/L", encoding);
    var quality = Double.isNaN(expected) ? Signal.Quality.BAD : Signal.Quality.GOOD;
    assertThat(fixture(shape, field).receive(message))
        .containsExactly(new Reading("oil", expected, quality, Signal.Sampled.NOW));
  }
}
