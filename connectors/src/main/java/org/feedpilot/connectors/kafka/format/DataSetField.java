package org.feedpilot.connectors.kafka.format;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.format.GatewayFormats.RawField;
import tools.jackson.databind.JsonNode;

/**
 * Decodes a field of an OPC UA PubSub message (Part 14, in the JSON of Part 6).
 *
 * <pre>
 *             1.04 reversible             1.04 non-reversible   1.05
 * Variant     {Type, Body}                the value             {UaType, Value}, or the value
 * DataValue   {Value: Variant, Status}    {Value, Status}       {UaType, Value, Status}
 * StatusCode  a number                    {Code, Symbol}        {Code, Symbol}
 * </pre>
 *
 * A field that is sent as a Variant holds a StatusCode when it is bad, and may hold a DataValue
 * when it is uncertain.
 */
final class DataSetField {
  // Built-in types by id, and by the name that some publishers write instead.
  private static final Set<String> NUMBERS =
      Set.of(
          "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "SByte", "Byte", "Int16", "UInt16",
          "Int32", "UInt32", "Int64", "UInt64", "Float", "Double");
  private static final Set<String> WRAPPERS = Set.of("23", "24", "DataValue", "Variant");
  private static final Set<String> NO_VALUES = Set.of("19", "22", "StatusCode", "ExtensionObject");

  /** Keys of a StatusCode or a structure that comes without its Variant. */
  private static final List<String> NO_VALUE_KEYS = List.of("Code", "Symbol", "TypeId", "UaTypeId");

  private static final List<String> STATUS_KEYS = List.of("Status", "StatusCode");

  private DataSetField() {}

  /** {@code outer} and {@code sent} are the quality and the time of what holds the field. */
  static RawField read(String name, JsonNode field, Quality outer, Instant sent) {
    if (!field.isObject()) {
      // Without a type, only a 64-bit integer is a number that is written as text.
      boolean numeric =
          field.isNumber() || field.isArray() || GatewayFormats.text(field).matches("-?\\d+");
      return new RawField(name, field, numeric, outer, sent);
    }
    Quality quality = StatusCodes.worse(outer, status(field));
    Instant time = GatewayFormats.sourceTime(field, "SourceTimestamp", sent);
    JsonNode value = field.path(field.has("Body") ? "Body" : "Value");
    String type = GatewayFormats.text(field.path(field.has("UaType") ? "UaType" : "Type"));
    if (NO_VALUES.contains(type) || NO_VALUE_KEYS.stream().anyMatch(field::has)) {
      return new RawField(name, value, false, Quality.BAD, time);
    } else if (type.isEmpty() || WRAPPERS.contains(type)) {
      return read(name, value, quality, time);
    }
    boolean numeric = NUMBERS.contains(type) && !value.isBoolean();
    return new RawField(name, value, numeric, value.isObject() ? Quality.BAD : quality, time);
  }

  /** The status of a DataValue or a message. A good one is left out, or null. */
  static Quality status(JsonNode holder) {
    Quality quality = Quality.GOOD;
    for (String key : STATUS_KEYS) {
      if (holder.hasNonNull(key)) {
        quality = StatusCodes.worse(quality, StatusCodes.ofStatus(holder.path(key)));
      }
    }
    return quality;
  }
}
