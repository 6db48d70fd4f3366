package org.feedpilot.connectors.kafka.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.ValueEncoding;
import org.feedpilot.connectors.kafka.format.Gateway.FieldMapping;
import org.feedpilot.connectors.kafka.format.GatewayFormats.DataSet;
import org.feedpilot.connectors.kafka.format.GatewayFormats.RawField;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;
import tools.jackson.databind.JsonNode;

/** Decodes a record, and finds the reactors that it is about. It is stateless. */
public final class RecordRouter {
  private record FieldAddress(String topic, Map<String, String> match, String field) {}

  private record FieldBinding(String reactor, Gateway gateway, FieldMapping field) {}

  private final Map<String, Route> byKey = new HashMap<>();
  private final Map<String, Gateway.Shape> shapes = new HashMap<>();
  private final Map<FieldAddress, List<FieldBinding>> bindings = new HashMap<>();

  /** The sets of labels that reactors match on. There are few, however many reactors there are. */
  private final Set<Set<String>> labelSets = new HashSet<>();

  public RecordRouter(List<Route> routes) {
    for (Route route : routes) {
      byKey.put(route.key(), route);
      for (Gateway gateway : route.gateways()) {
        shapes.put(gateway.topic(), gateway.shape());
        labelSets.add(gateway.match().keySet());
        for (FieldMapping field : gateway.fields()) {
          var address = new FieldAddress(gateway.topic(), gateway.match(), field.name());
          bindings
              .computeIfAbsent(address, unused -> new ArrayList<>())
              .add(new FieldBinding(route.reactor(), gateway, field));
        }
      }
    }
  }

  /**
   * The reactor that a record in Feedpilot's own format is about, if it surely holds no assay. This
   * costs far less than decoding it.
   */
  public Optional<String> reactorUnlessAssay(ConsumerRecord<byte[], byte[]> record) {
    Route route = byKey.get(key(record));
    return route == null
            || shapes.containsKey(record.topic())
            || Payload.mayHold(record.value(), "assay")
        ? Optional.empty()
        : Optional.of(route.reactor());
  }

  private static String key(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null ? "" : new String(record.key(), UTF_8);
  }

  /**
   * Passes each report to the receiver. Other agents' reactors are ignored.
   *
   * @throws UnreadableRecordException before any report is passed
   */
  public void route(
      ConsumerRecord<byte[], byte[]> record, BiConsumer<String, PlantReport> receiver) {
    String key = key(record);
    Instant recorded = Instant.ofEpochMilli(record.timestamp());
    Gateway.Shape shape = shapes.get(record.topic());
    if (shape != null) {
      List<DataSet> groups = GatewayFormats.read(shape, Payload.parse(record.value()), recorded);
      routeGroups(record.topic(), key, groups, receiver);
    } else if (key.isEmpty() || byKey.containsKey(key)) {
      JsonNode message = Payload.parse(record.value());
      String named = Payload.text(message, "reactor");
      if (!key.isEmpty() && !key.equals(named)) {
        throw new UnreadableRecordException("its key and its \"reactor\" differ");
      }
      Route route = byKey.get(named);
      if (route != null) {
        Messages.read(message, route, recorded).ifPresent(n -> receiver.accept(route.reactor(), n));
      }
    }
  }

  /** What a record says of a reactor at one time makes one report, however it is split up. */
  private void routeGroups(
      String topic, String key, List<DataSet> groups, BiConsumer<String, PlantReport> receiver) {
    var reports = new LinkedHashMap<String, Map<Instant, List<TagValue>>>();
    for (DataSet group : groups) {
      for (Set<String> labels : labelSets) {
        var match = new HashMap<String, String>();
        labels.forEach(
            l -> match.put(l, group.labels().getOrDefault(l, l.equals("key") ? key : "")));
        for (RawField point : group.points()) {
          for (FieldBinding binding :
              bindings.getOrDefault(new FieldAddress(topic, match, point.field()), List.of())) {
            reports
                .computeIfAbsent(binding.reactor(), unused -> new TreeMap<>())
                .computeIfAbsent(group.time(), unused -> new ArrayList<>())
                .add(item(binding, point));
          }
        }
      }
    }
    reports.forEach(
        (reactor, byTime) ->
            byTime.forEach(
                (time, items) -> {
                  items.sort(Comparator.comparing(TagValue::time));
                  receiver.accept(
                      reactor, new PlantReport.TagUpdate(time, items, false, Optional.empty()));
                }));
  }

  private static TagValue item(FieldBinding binding, RawField point) {
    Object value = point.quality() == Quality.BAD ? Double.NaN : value(binding, point);
    return new TagValue(
        new PlantReport.TagKey(binding.field().role(), binding.field().variable()),
        value,
        value.equals(Double.NaN) ? Quality.BAD : point.quality(),
        point.time());
  }

  /** The value in the process's terms, or NaN if it has no meaning there. */
  private static Object value(FieldBinding binding, RawField point) {
    FieldMapping field = binding.field();
    OptionalInt index = field.encoding().index();
    JsonNode raw = index.isPresent() ? point.value().path(index.getAsInt()) : point.value();
    String text = PlantText.printable(GatewayFormats.text(raw));
    if (raw.isContainer()
        || (index.isPresent() && raw.isMissingNode())
        || text.length() > PlantText.MAX_LENGTH) {
      return Double.NaN;
    }
    // Where messages state types, text is a number only if the agent file says how it is written.
    boolean numeric =
        point.numeric()
            || (raw.isString() && field.encoding().decimal() != ValueEncoding.DecimalMark.UNSTATED);
    return switch (field.role()) {
      case BATCH_ID -> text;
      case BATCH_STATE -> {
        Object state = binding.gateway().states().get(text.toLowerCase(Locale.ROOT));
        yield state == null ? Double.NaN : state;
      }
      case BATCH_STARTED ->
          PlantDates.parse(text, field.encoding().zone())
              .<Object>map(date -> date)
              .orElse(Double.NaN);
      // A heartbeat may toggle, and a pump may be only on or off.
      case HEARTBEAT, READ_BACK -> numeric || raw.isBoolean() ? number(field, raw) : Double.NaN;
      default -> numeric ? number(field, raw) : Double.NaN;
    };
  }

  private static double number(FieldMapping field, JsonNode raw) {
    double number =
        raw.isString()
            ? field.encoding().number(raw.stringValue(), field.unit())
            : raw.isBoolean() ? (raw.booleanValue() ? 1 : 0) : Payload.numberOrNaN(raw);
    double value = field.scale() * number + field.offset();
    return Double.isFinite(value) ? value : Double.NaN;
  }
}
