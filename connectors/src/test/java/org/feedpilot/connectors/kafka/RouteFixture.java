package org.feedpilot.connectors.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.kafka.format.Gateway;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.feedpilot.connectors.kafka.format.RecordRouter;
import org.feedpilot.connectors.kafka.format.Route;
import org.feedpilot.connectors.kafka.format.UnreadableRecordException;

/** One reactor's path from a record to a frame, on clocks that the test moves. */
final class RouteFixture {
  /** Second 1,790,000,000. */
  static final Instant START = Instant.parse("2026-09-21T14:13:20Z");

  static final Duration TEN_SECONDS = Duration.ofSeconds(10);

  Instant wall = START;
  long nanos;
  boolean fromBacklog;
  final PlantClock clock = new PlantClock(() -> wall, () -> nanos, TEN_SECONDS);
  final DropCounter drops = new DropCounter("bus");
  final FrameAssembler assembler;
  private final String topic;
  private final RecordRouter router;

  RouteFixture(Gateway... gateways) {
    topic = gateways.length == 0 ? "t.readings" : gateways[0].topic();
    var route =
        new Route("BR1", "BR1", Set.of("oil", "citrate"), Set.of("feed"), true, List.of(gateways));
    assembler = new FrameAssembler("bus", route, clock, drops);
    router = new RecordRouter(List.of(route));
  }

  static Cluster cluster(boolean receipts) {
    return new Cluster(
        "", Map.of(), Set.of(), Topics.under("t"), "g", receipts, TEN_SECONDS, TEN_SECONDS);
  }

  void advance(int seconds) {
    wall = wall.plusSeconds(seconds);
    nanos += seconds * 1_000_000_000L;
  }

  /** Takes JSON that is written with single quotes. */
  List<Signal> receive(String json) throws UnreadableRecordException {
    return receive("BR1", json.replace('\'', '"').getBytes(UTF_8));
  }

  List<Signal> receive(String key, byte[] value) throws UnreadableRecordException {
    var signals = new ArrayList<Signal>();
    router.route(
        new ConsumerRecord<>(
            topic,
            0,
            0,
            wall.toEpochMilli(),
            TimestampType.CREATE_TIME,
            0,
            0,
            key == null ? null : key.getBytes(UTF_8),
            value,
            new RecordHeaders(),
            Optional.empty()),
        (reactor, decoded) -> {
          if (decoded instanceof PlantReport.TagUpdate report) {
            signals.addAll(assembler.take(report, fromBacklog));
          } else if (decoded instanceof PlantReport.AssayResult assay) {
            signals.addAll(assembler.take(assay));
          }
        });
    return signals;
  }

  List<Signal> message(String type, String fields) throws UnreadableRecordException {
    return receive("{'format':1,'reactor':'BR1','type':'" + type + "'," + fields + "}");
  }

  /** Readings that are dated so many seconds after the start. */
  List<Signal> readings(long second, String fields) throws UnreadableRecordException {
    return message("readings", "'time':'" + START.plusSeconds(second) + "'," + fields);
  }
}
