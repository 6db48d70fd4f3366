package org.feedpilot.connectors.kafka.format;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.PlantReport.TagKey;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;
import tools.jackson.databind.JsonNode;

/**
 * Feedpilot's own messages, as config/schema/kafka-message.schema.json describes them. Keys that a
 * later release may add are ignored.
 */
public final class Messages {
  private static final int FORMAT = 1;
  private static final Map<String, BatchState> STATES =
      Stream.of(BatchState.values())
          .collect(
              Collectors.toUnmodifiableMap(
                  state -> state.name().toLowerCase(Locale.ROOT), state -> state));

  private Messages() {}

  /** Reads a message whole or not at all. Decisions and alarms are ignored. */
  static Optional<PlantReport> read(JsonNode message, Route route, Instant recorded) {
    if (Payload.whole(message, "format") != FORMAT) {
      throw new UnreadableRecordException("this release reads only \"format\": " + FORMAT);
    }
    return switch (Payload.text(message, "type")) {
      case "readings" -> Optional.of(report(message, route, recorded));
      case "assay" -> Optional.of(assay(message, route));
      case "receipt" -> Optional.of(receipt(message));
      case "setpoint", "heartbeat" ->
          Optional.of(new PlantReport.CommandEpoch(Payload.whole(message, "epoch")));
      case "decision", "alarm" -> Optional.empty();
      default -> throw Payload.wrong("type", "readings, assay or receipt");
    };
  }

  private static PlantReport report(JsonNode message, Route route, Instant recorded) {
    Instant time = Payload.time(message, "time", recorded);
    var items = new ArrayList<TagValue>();
    values(message, "values", route.states())
        .forEach((name, value) -> items.add(item(FieldRole.READING, name, value, time)));
    values(message, "applied", route.actions())
        .forEach((name, value) -> items.add(item(FieldRole.READ_BACK, name, value, time)));
    values(message, "totals", route.actions())
        .forEach((name, value) -> items.add(item(FieldRole.TOTAL, name, value, time)));
    values(message, "setpoints", route.actions())
        .forEach((name, value) -> items.add(item(FieldRole.SETPOINT, name, value, time)));
    if (message.has("heartbeat")) {
      items.add(item(FieldRole.HEARTBEAT, "", (double) Payload.whole(message, "heartbeat"), time));
    }
    if (message.has("batch")) {
      JsonNode batch = message.path("batch");
      items.add(item(FieldRole.BATCH_ID, "", Payload.text(batch, "id"), time));
      items.add(item(FieldRole.BATCH_STATE, "", state(batch), time));
      items.add(item(FieldRole.BATCH_HOURS, "", hours(batch), time));
    }
    boolean unchanged = message.has("unchanged") && flag(message, "unchanged");
    Optional<PlantReport.AssayResult> assay =
        message.has("assay") ? Optional.of(assay(message.path("assay"), route)) : Optional.empty();
    return new PlantReport.TagUpdate(time, items, unchanged, assay);
  }

  private static TagValue item(FieldRole role, String variable, Object value, Instant time) {
    Quality quality = value.equals(Double.NaN) ? Quality.BAD : Quality.GOOD;
    return new TagValue(new TagKey(role, variable), value, quality, time);
  }

  /** The known variables' values, with NaN for null. */
  private static Map<String, Double> values(JsonNode message, String key, Set<String> known) {
    var values = new LinkedHashMap<String, Double>();
    for (Map.Entry<String, JsonNode> entry : Payload.entries(message, key)) {
      if (!entry.getValue().isNumber() && !entry.getValue().isNull()) {
        throw Payload.wrong(key, "an object of numbers and nulls");
      } else if (known.contains(entry.getKey())) {
        values.put(entry.getKey(), Payload.numberOrNaN(entry.getValue()));
      }
    }
    return values;
  }

  private static BatchState state(JsonNode batch) {
    return Optional.ofNullable(STATES.get(Payload.text(batch, "state")))
        .orElseThrow(() -> Payload.wrong("state", "idle, running, held, complete or aborted"));
  }

  private static double hours(JsonNode parent) {
    double hours = Payload.number(parent, "hours");
    if (hours < 0) {
      throw Payload.wrong("hours", "0 or more");
    }
    return hours;
  }

  private static boolean flag(JsonNode message, String key) {
    if (!message.path(key).isBoolean()) {
      throw Payload.wrong(key, "true or false");
    }
    return message.path(key).booleanValue();
  }

  private static PlantReport.AssayResult assay(JsonNode message, Route route) {
    if (message.has("hours") == message.has("sampled")) {
      throw new UnreadableRecordException("an assay has either \"hours\" or \"sampled\"");
    }
    Sampled sampled =
        message.has("hours")
            ? new Sampled.AtHours(hours(message))
            : new Sampled.At(Payload.time(message, "sampled", Instant.EPOCH));
    // Every batch has an hour 12, so an hour alone could be a late result of the batch before.
    Optional<String> batch =
        message.has("batch") || message.has("hours")
            ? Optional.of(Payload.text(message, "batch"))
            : Optional.empty();
    List<Reading> readings =
        values(message, "values", route.states()).entrySet().stream()
            .filter(entry -> !entry.getValue().isNaN())
            .map(entry -> new Reading(entry.getKey(), entry.getValue(), Quality.GOOD, sampled))
            .toList();
    if (readings.isEmpty()) {
      throw new UnreadableRecordException("the assay has no value for a state of the process");
    }
    return new PlantReport.AssayResult(batch, readings);
  }

  private static PlantReport receipt(JsonNode message) {
    long epoch = Payload.whole(message, "epoch");
    return new PlantReport.SetpointReceipt(
        epoch,
        Payload.whole(message, "sequence"),
        flag(message, "accepted"),
        message.has("reason") ? Payload.text(message, "reason") : "",
        message.has("epoch_in_force") ? Payload.whole(message, "epoch_in_force") : epoch);
  }

  public static byte[] setpoint(
      String key, Command.Setpoint setpoint, long epoch, Instant now, Instant expires) {
    Map<String, Object> message = command("setpoint", key, epoch, now, expires);
    message.put("sequence", setpoint.sequence());
    message.put("batch", setpoint.batch());
    message.put("hours", setpoint.hours());
    message.put("values", setpoint.values());
    if (!setpoint.amounts().isEmpty()) {
      message.put("amounts", setpoint.amounts());
    }
    return Payload.bytes(message);
  }

  public static byte[] heartbeat(
      String key, long counter, long epoch, Instant now, Instant expires) {
    Map<String, Object> message = command("heartbeat", key, epoch, now, expires);
    message.put("counter", counter);
    return Payload.bytes(message);
  }

  public static byte[] notice(String key, Command.Notice notice, Instant now) {
    String type = notice.kind().name().toLowerCase(Locale.ROOT);
    Map<String, Object> message = envelope(type, key, now);
    message.put(type, plain(notice.fields()));
    return Payload.bytes(message);
  }

  /** JSON has no NaN, so a field without a finite value is left out. */
  private static Map<Object, Object> plain(Map<?, ?> fields) {
    var plain = new LinkedHashMap<Object, Object>();
    fields.forEach(
        (key, value) -> {
          if (value instanceof Map<?, ?> inner) {
            plain.put(key, plain(inner));
          } else if (!(value instanceof Double number) || Double.isFinite(number)) {
            plain.put(key, value);
          }
        });
    return plain;
  }

  private static Map<String, Object> command(
      String type, String key, long epoch, Instant now, Instant expires) {
    Map<String, Object> message = envelope(type, key, now);
    message.put("expires", expires.toString());
    message.put("epoch", epoch);
    return message;
  }

  private static Map<String, Object> envelope(String type, String key, Instant now) {
    var message = new LinkedHashMap<String, Object>();
    message.put("format", FORMAT);
    message.put("type", type);
    message.put("reactor", key);
    message.put("time", now.toString());
    return message;
  }
}
