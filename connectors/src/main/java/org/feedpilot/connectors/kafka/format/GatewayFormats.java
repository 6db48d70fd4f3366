package org.feedpilot.connectors.kafka.format;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedpilot.connectors.Signal.Quality;
import tools.jackson.databind.JsonNode;

/** Parses the JSON of Telegraf, Kepware and OPC UA PubSub into one form. */
final class GatewayFormats {
  /** Values that a gateway sent at one time, under the labels that say where they are from. */
  record DataSet(Map<String, String> labels, Instant time, List<RawField> points) {}

  /**
   * A field's value, with the time of its measurement.
   *
   * @param numeric false if the message gives it a type that is no number, whatever it looks like
   */
  record RawField(String field, JsonNode value, boolean numeric, Quality quality, Instant time) {}

  private static final List<String> PUBSUB_LABELS =
      List.of("PublisherId", "WriterGroupName", "DataSetWriterId", "DataSetWriterName");
  private static final Set<String> PUBSUB_DATA = Set.of("ua-data", "ua-keyframe", "ua-deltaframe");

  private GatewayFormats() {}

  /** Reads a message. {@code recorded} dates the parts that carry no time. */
  static List<DataSet> read(Gateway.Shape shape, JsonNode message, Instant recorded) {
    var groups = new ArrayList<DataSet>();
    for (JsonNode part : message.isArray() ? message.values() : List.of(message)) {
      switch (shape) {
        case TELEGRAF -> telegraf(part, recorded, groups);
        case KEPWARE -> groups.add(kepware(part, recorded));
        case PUBSUB -> pubSub(part, Map.of(), recorded, groups);
      }
    }
    return groups;
  }

  private static void telegraf(JsonNode metric, Instant recorded, List<DataSet> groups) {
    if (metric.path("metrics").isArray()) {
      for (JsonNode each : metric.path("metrics")) {
        telegraf(each, recorded, groups);
      }
      return;
    } else if (!metric.has("fields")) {
      throw new UnreadableRecordException("it has no \"fields\", so it is not from Telegraf");
    }
    var labels = new HashMap<String, String>();
    Payload.entries(metric, "tags").forEach(tag -> labels.put(tag.getKey(), text(tag.getValue())));
    labels.put("name", text(metric.path("name")));
    Instant time = Payload.time(metric, "timestamp", recorded);
    Quality quality =
        StatusCodes.worse(quality(metric.path("fields")), quality(metric.path("tags")));
    var points = new ArrayList<RawField>();
    for (var field : Payload.entries(metric, "fields")) {
      points.add(new RawField(field.getKey(), field.getValue(), true, quality, time));
    }
    groups.add(new DataSet(labels, time, points));
  }

  /** Telegraf's OPC UA input sends the last value of a bad node, with its status beside it. */
  private static Quality quality(JsonNode part) {
    return StatusCodes.worse(
        StatusCodes.ofStatus(part.path("Quality")), StatusCodes.ofStatus(part.path("quality")));
  }

  private static DataSet kepware(JsonNode message, Instant recorded) {
    if (!message.path("values").isArray()) {
      throw new UnreadableRecordException(
          "it has no list of \"values\", so it is not from Kepware");
    }
    Instant time = Payload.time(message, "timestamp", recorded);
    var points = new ArrayList<RawField>();
    for (JsonNode value : message.path("values")) {
      Quality quality = StatusCodes.ofFlag(value.path("q"));
      Instant measured = sourceTime(value, "t", time);
      points.add(new RawField(text(value.path("id")), value.path("v"), true, quality, measured));
    }
    return new DataSet(Map.of(), time, points);
  }

  /** Takes a network message or a data set message. Keep-alives and metadata hold no values. */
  private static void pubSub(
      JsonNode message, Map<String, String> outer, Instant recorded, List<DataSet> groups) {
    if (message.has("MessageType") && !PUBSUB_DATA.contains(text(message.path("MessageType")))) {
      return;
    }
    var labels = new HashMap<>(outer);
    PUBSUB_LABELS.stream().filter(message::has).forEach(l -> labels.put(l, text(message.path(l))));
    JsonNode inner = message.path("Messages");
    if (inner.isContainer()) {
      for (JsonNode each : inner.isArray() ? inner.values() : List.of(inner)) {
        pubSub(each, labels, recorded, groups);
      }
      return;
    } else if (!message.has("Payload") && !message.has("DataSetWriterId")) {
      throw new UnreadableRecordException(
          "it has no \"Messages\" or \"Payload\", so it is not OPC UA PubSub");
    }
    Instant time = sourceTime(message, "Timestamp", recorded);
    Quality whole = DataSetField.status(message);
    var points = new ArrayList<RawField>();
    for (Map.Entry<String, JsonNode> field : Payload.entries(message, "Payload")) {
      points.add(DataSetField.read(field.getKey(), field.getValue(), whole, time));
    }
    groups.add(new DataSet(labels, time, points));
  }

  /**
   * Controllers without a clock send null, zero or the year 1601. The message's time is used then.
   */
  static Instant sourceTime(JsonNode holder, String key, Instant otherwise) {
    try {
      Instant time = Payload.time(holder, key, otherwise);
      return time.equals(Instant.EPOCH) ? otherwise : time;
    } catch (UnreadableRecordException e) {
      return otherwise;
    }
  }

  /** A single value as text, with 2.0 as "2". Anything else is empty. */
  static String text(JsonNode node) {
    String text = node.isString() || node.isNumber() || node.isBoolean() ? node.asString() : "";
    return node.isNumber() && text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }
}
