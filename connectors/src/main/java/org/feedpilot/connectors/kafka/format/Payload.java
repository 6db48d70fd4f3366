package org.feedpilot.connectors.kafka.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.PlantText;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A record's JSON, and the values in it. No error quotes a record, so a producer cannot write into
 * the logs.
 */
final class Payload {
  static final int MAX_BYTES = 256 * 1024;

  /** Beyond this, many readers of JSON lose digits. */
  private static final double MAX_WHOLE = 0x1p53;

  private static final Instant LAST = Instant.parse("9999-12-31T23:59:59Z");
  private static final Pattern UTC_TIME =
      Pattern.compile("(\\d{4})-(\\d\\d)-(\\d\\d)T(\\d\\d):(\\d\\d):([0-5]\\d)(?:\\.(\\d{1,9}))?Z");
  private static final JsonMapper JSON =
      JsonMapper.builder(
              JsonFactory.builder()
                  .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(32).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY)
          .build();

  private Payload() {}

  static JsonNode parse(byte @Nullable [] value) {
    if (value == null || value.length == 0) {
      throw new UnreadableRecordException("it is empty");
    } else if (value.length > MAX_BYTES) {
      throw new UnreadableRecordException(
          "it has " + value.length + " bytes, and the limit is " + MAX_BYTES);
    }
    try {
      return JSON.readTree(value);
    } catch (JacksonException e) {
      throw new UnreadableRecordException("it is not whole JSON");
    }
  }

  /** False only if no key or text holds this ASCII word, not even with escapes or in UTF-16. */
  static boolean mayHold(byte @Nullable [] value, String word) {
    String text = value == null ? "" : new String(value, ISO_8859_1);
    return text.contains(word) || text.contains("\\") || text.contains("\0");
  }

  static byte[] bytes(Map<String, ?> message) {
    return JSON.writeValueAsBytes(message);
  }

  /** The entries of an object that may be absent. */
  static Set<Map.Entry<String, JsonNode>> entries(JsonNode parent, String key) {
    JsonNode node = parent.path(key);
    if (!node.isObject() && !node.isMissingNode()) {
      throw wrong(key, "an object");
    }
    return node.properties();
  }

  static String text(JsonNode parent, String key) {
    JsonNode node = parent.path(key);
    if (!node.isString() || node.stringValue().length() > PlantText.MAX_LENGTH) {
      throw wrong(key, "text of at most " + PlantText.MAX_LENGTH + " characters");
    }
    return PlantText.printable(node.stringValue());
  }

  static double number(JsonNode parent, String key) {
    double value = numberOrNaN(parent.path(key));
    if (Double.isNaN(value)) {
      throw wrong(key, "a finite number");
    }
    return value;
  }

  static double numberOrNaN(JsonNode node) {
    double value = node.isNumber() ? node.numberValue().doubleValue() : Double.NaN;
    return Double.isFinite(value) ? value : Double.NaN;
  }

  static long whole(JsonNode parent, String key) {
    double value = numberOrNaN(parent.path(key));
    if (!(value >= 0 && value <= MAX_WHOLE && value == Math.rint(value))) {
      throw wrong(key, "a whole number from 0 to 2^53");
    }
    return (long) value;
  }

  /** A time in ISO 8601 with its offset, or a count since 1970. */
  static Instant time(JsonNode parent, String key, Instant ifAbsent) {
    JsonNode node = parent.path(key);
    if (node.isMissingNode()) {
      return ifAbsent;
    }
    try {
      Instant time = node.isString() ? iso(node.stringValue()) : sinceEpoch(node);
      if (!time.isBefore(Instant.EPOCH) && time.isBefore(LAST)) {
        return time;
      }
    } catch (DateTimeException e) {
      // Refused below, with the others.
    }
    throw wrong(key, "a time, as in 2026-01-05T10:00:00Z");
  }

  /** {@link Instant#parse} would take as long as all the rest of a message's JSON. */
  private static Instant iso(String text) {
    Matcher utc = UTC_TIME.matcher(text);
    if (!utc.matches()) {
      return Instant.parse(text);
    }
    IntUnaryOperator part = group -> Integer.parseInt(text, utc.start(group), utc.end(group), 10);
    int digits = utc.end(7) - utc.start(7);
    int nanos = digits == 0 ? 0 : part.applyAsInt(7) * (int) Math.pow(10, 9 - digits);
    return LocalDate.of(part.applyAsInt(1), part.applyAsInt(2), part.applyAsInt(3))
        .atTime(part.applyAsInt(4), part.applyAsInt(5), part.applyAsInt(6), nanos)
        .toInstant(ZoneOffset.UTC);
  }

  private static Instant sinceEpoch(JsonNode node) {
    double count = numberOrNaN(node);
    return count >= 0 && count < 1e20 ? PlantDates.sinceEpoch(node.decimalValue()) : Instant.MIN;
  }

  static UnreadableRecordException wrong(String key, String expected) {
    return new UnreadableRecordException("\"" + key + "\" is not " + expected);
  }
}
