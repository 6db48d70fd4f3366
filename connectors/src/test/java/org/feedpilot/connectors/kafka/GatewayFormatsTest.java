package org.feedpilot.connectors.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Confirmed;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.kafka.format.Gateway;
import org.feedpilot.connectors.kafka.format.Gateway.FieldMapping;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.Gateway.Shape;
import org.feedpilot.connectors.kafka.format.UnreadableRecordException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class GatewayFormatsTest {
  private static RouteFixture fixture(Shape shape, Map<String, String> match) {
    List<FieldMapping> fields =
        List.of(
            new FieldMapping("Oil", FieldRole.READING, "oil", 0.5, 1),
            new FieldMapping("Lot", FieldRole.BATCH_ID, "", 1, 0),
            new FieldMapping("Phase", FieldRole.BATCH_STATE, "", 1, 0),
            new FieldMapping("Minutes", FieldRole.BATCH_HOURS, "", 1 / 60.0, 0));
    var states = Map.of("2", BatchState.RUNNING, "3", BatchState.HELD);
    return new RouteFixture(new Gateway(shape, "gateway", match, fields, states));
  }

  private static String kepware(long millis, String... values) {
    return "{'timestamp':"
        + (1790000000000L + millis)
        + ",'values':["
        + String.join(",", values)
        + "]}";
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1790000000",
        "1790000000.5",
        "1790000000500",
        "1790000000500000",
        "1790000000500000000",
        "'2026-09-21T16:13:20+02:00'"
      })
  void telegrafMayCountTimeInAnyUnit(String time) throws Exception {
    assertThat(
            fixture(Shape.TELEGRAF, Map.of("name", "br1", "id", "x"))
                .receive(
                    "{'name':'br1','tags':{'id':'x'},'fields':{'Oil':41},'timestamp':"
                        + time
                        + "}"))
        .containsExactly(Reading.of("oil", 21.5));
  }

  @Test
  void aTelegrafBatchMakesOneFrameOfTheMetricsThatMatch() throws Exception {
    assertThat(
            fixture(Shape.TELEGRAF, Map.of("id", "x"))
                .receive(
                    """
                    {'metrics':[
                      {'name':'a','tags':{'id':'x'},'fields':{'Lot':17,'Phase':2,'Minutes':120}},
                      {'name':'b','tags':{'id':'y'},'fields':{'Oil':99}},
                      {'name':'b','tags':{'id':'x'},'fields':{'Oil':41}}]}
                    """))
        .containsExactly(Reading.of("oil", 21.5), new BatchStatus("17", BatchState.RUNNING, 2));
  }

  @Test
  void kepwareConfirmsARepeatedValueAndMayMarkItBad() throws Exception {
    RouteFixture fixture = fixture(Shape.KEPWARE, Map.of());
    String oil = "{'id':'Oil','v':41,'q':true,'t':1790000000120}";
    assertThat(fixture.receive(kepware(500, oil))).containsExactly(Reading.of("oil", 21.5));
    assertThat(fixture.receive(kepware(500, oil))).isEmpty();
    fixture.advance(60);
    assertThat(fixture.receive(kepware(60_000, oil))).containsExactly(new Confirmed("oil", 21.5));
    assertThat(fixture.receive(kepware(61_000, "{'id':'Oil','v':41,'q':false,'t':1790000061000}")))
        .containsExactly(new Reading("oil", Double.NaN, Quality.BAD, Sampled.NOW));
  }

  @Test
  void aBatchMayComeInPartsButANewIdNeverTakesTheOldHours() throws Exception {
    RouteFixture fixture = fixture(Shape.KEPWARE, Map.of());
    assertThat(fixture.receive(kepware(0, "{'id':'Lot','v':'a'}", "{'id':'Phase','v':2}")))
        .isEmpty();
    assertThat(fixture.receive(kepware(1, "{'id':'Minutes','v':600}")))
        .containsExactly(new BatchStatus("a", BatchState.RUNNING, 10));
    assertThat(fixture.receive(kepware(2, "{'id':'Phase','v':3}")))
        .containsExactly(new BatchStatus("a", BatchState.HELD, 10));
    assertThat(fixture.receive(kepware(3, "{'id':'Lot','v':'b'}", "{'id':'Phase','v':2}")))
        .isEmpty();
    assertThat(fixture.receive(kepware(4, "{'id':'Minutes','v':0}")))
        .containsExactly(new BatchStatus("b", BatchState.RUNNING, 0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          41                                                        | GOOD
          {'Value':41,'SourceTimestamp':'2026-09-21T14:13:20Z'}     | GOOD
          {'Value':41,'SourceTimestamp':'1601-01-01T00:00:00Z'}     | GOOD
          {'Value':{'Type':8,'Body':'41'}}                          | GOOD
          {'Value':41,'Status':1024}                                | GOOD
          {'Value':41,'Status':{'Code':1083506688}}                 | UNCERTAIN
          {'Value':41,'StatusCode':2156658688}                      | BAD
          {'Value':41,'StatusCode':{'Symbol':'BadSensorFailure'}}   | BAD
          {'Value':'NaN'}                                           | BAD
          null                                                      | BAD
          {'Type':11,'Body':41}                                     | GOOD
          {'Type':'Double','Body':41}                               | GOOD
          {'UaType':11,'Value':41}                                  | GOOD
          {'UaType':9,'Value':'41','Status':{}}                     | GOOD
          '41'                                                      | GOOD
          {'Value':41,'Status':null}                                | GOOD
          {'Value':41,'Status':{'Code':0,'Symbol':'Good'}}          | GOOD
          {'Type':23,'Body':{'Value':{'Type':6,'Body':41}}}         | GOOD
          {'Type':24,'Body':{'Type':10,'Body':41}}                  | GOOD
          {'Type':23,'Body':{'Value':{'Type':11,'Body':41},'Status':1083506688}}   | UNCERTAIN
          {'UaType':23,'Value':{'UaType':11,'Value':41,'Status':{'Code':1083506688}}} | UNCERTAIN
          {'UaType':11,'Value':41,'Status':{'Code':1083506688,'Symbol':'UncertainSubNormal'}} | UNCERTAIN
          {'Value':{'Value':41,'Status':{'Symbol':'Uncertain'}}}    | UNCERTAIN
          {'Type':19,'Body':2156658688}                             | BAD
          {'Type':19,'Body':0}                                      | BAD
          {'Value':{'Type':19,'Body':1083506688}}                   | BAD
          {'UaType':19,'Value':{'Code':2156658688}}                 | BAD
          {'UaType':19,'Value':2156658688}                          | BAD
          {'Code':2156658688,'Symbol':'BadSensorFailure'}           | BAD
          {'Status':{'Code':2156658688}}                            | BAD
          {'Value':41,'Status':-2138308608}                         | BAD
          {'Value':41,'Status':'0x808C0000'}                        | BAD
          {'Value':41,'Status':{'value':2156658688}}                | BAD
          {'Value':41,'Status':0,'StatusCode':2156658688}           | BAD
          {'Type':1,'Body':true}                                    | BAD
          true                                                      | BAD
          {'Type':12,'Body':'41'}                                   | BAD
          '41.5'                                                    | BAD
          {'Type':13,'Body':41}                                     | BAD
          {'Type':11,'Body':'Infinity'}                             | BAD
          {'Type':11,'Body':[41]}                                   | BAD
          {'UaType':11}                                             | BAD
          {'Type':22,'Body':{'TypeId':{'Id':7},'Body':{'Value':41}}} | BAD
          {'UaTypeId':'i=7','Value':41}                             | BAD
          """)
  void pubSubValuesKeepTheirQuality(String value, Quality quality) throws Exception {
    assertThat(
            fixture(Shape.PUBSUB, Map.of("PublisherId", "plc", "DataSetWriterId", "4"))
                .receive(
                    "{'MessageType':'ua-data','PublisherId':'plc','Messages':[{'DataSetWriterId':4,"
                        + "'MessageType':'ua-deltaframe','Timestamp':'2026-09-21T14:13:20.1234567Z',"
                        + "'Payload':{'Oil':"
                        + value
                        + "}}]}"))
        .containsExactly(
            new Reading("oil", quality == Quality.BAD ? Double.NaN : 21.5, quality, Sampled.NOW));
  }

  @Test
  void aPubSubMessagesStatusHoldsForItsFields() throws Exception {
    assertThat(
            fixture(Shape.PUBSUB, Map.of())
                .receive("{'Status':{'Code':1083506688},'Payload':{'Oil':{'Type':11,'Body':41}}}"))
        .containsExactly(oil(Quality.UNCERTAIN));
  }

  @Test
  void aPubSubBatchMayBeNamedByTextButNotByAStatus() throws Exception {
    String message = "{'Payload':{'Lot':%s,'Phase':{'Type':6,'Body':2},'Minutes':120}}";
    assertThat(
            fixture(Shape.PUBSUB, Map.of())
                .receive(message.replace("%s", "{'Type':12,'Body':'a'}")))
        .containsExactly(new BatchStatus("a", BatchState.RUNNING, 2));
    assertThat(
            fixture(Shape.PUBSUB, Map.of())
                .receive(message.replace("%s", "{'Type':19,'Body':2156658688}")))
        .noneMatch(BatchStatus.class::isInstance);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'OK (0x0)'                                              | GOOD
          'The operation succeeded. StatusGood (0x0)'             | GOOD
          'The value was clamped. StatusGoodClamped (0x300000)'   | GOOD
          '0x0'                                                   | GOOD
          '0x480'                                                 | GOOD
          '0xC0'                                                  | GOOD
          'Good'                                                  | GOOD
          'Good_LocalOverride'                                    | GOOD
          0                                                       | GOOD
          '0x40940600'                                            | UNCERTAIN
          'It is not good. StatusUncertainSubNormal (0x40950000)' | UNCERTAIN
          'uncertain'                                             | UNCERTAIN
          1083506688                                              | UNCERTAIN
          '0x808C0600'                                            | BAD
          '0xc0000000'                                            | BAD
          '0x18'                                                  | BAD
          'It failed. StatusBadSensorFailure (0x808C0000)'        | BAD
          'Bad (0x0)'                                             | BAD
          'Good (0x80000000)'                                     | BAD
          'BadSensorFailure'                                      | BAD
          '2156658688'                                            | BAD
          2156658688                                              | BAD
          4294967296                                              | BAD
          '80000000'                                              | BAD
          '808C0600'                                              | BAD
          'not good'                                              | BAD
          'stale'                                                 | BAD
          ''                                                      | BAD
          null                                                    | BAD
          false                                                   | BAD
          """)
  void telegrafsQualityFollowsSeverity(String status, Quality quality) throws Exception {
    for (String metric :
        List.of(
            "{'fields':{'Oil':41,'Quality':" + status + "}}",
            "{'fields':{'Oil':41,'quality':" + status + "}}",
            "{'fields':{'Oil':41},'tags':{'Quality':" + status + "}}")) {
      assertThat(fixture(Shape.TELEGRAF, Map.of()).receive(metric)).containsExactly(oil(quality));
    }
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "true, GOOD", "'true', GOOD", "1, GOOD", "192, GOOD", "'Good', GOOD", "64, UNCERTAIN",
        "false, BAD", "'false', BAD", "0, BAD", "24, BAD", "2156658688, BAD", "null, BAD"
      })
  void kepwaresQualityIsAFlagOrAClassicCode(String flag, Quality quality) throws Exception {
    assertThat(
            fixture(Shape.KEPWARE, Map.of())
                .receive(kepware(0, "{'id':'Oil','v':41,'q':" + flag + "}")))
        .containsExactly(oil(quality));
  }

  private static Reading oil(Quality quality) {
    return new Reading("oil", quality == Quality.BAD ? Double.NaN : 21.5, quality, Sampled.NOW);
  }

  @Test
  void pubSubKeepAlivesAndMetadataAreIgnored() throws Exception {
    RouteFixture fixture = fixture(Shape.PUBSUB, Map.of());
    assertThat(fixture.receive("{'MessageType':'ua-metadata','MetaData':{'Fields':[]}}")).isEmpty();
    assertThat(
            fixture.receive(
                "{'MessageType':'ua-data','Messages':[{'MessageType':'ua-keepalive'}]}"))
        .isEmpty();
    assertThat(fixture.drops.total()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void anotherShapeIsUnreadable(Shape shape) {
    assertThatThrownBy(() -> fixture(shape, Map.of()).receive("{'Oil':41}"))
        .isInstanceOf(UnreadableRecordException.class);
  }
}
