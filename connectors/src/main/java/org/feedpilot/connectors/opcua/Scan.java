package org.feedpilot.connectors.opcua;

import java.lang.reflect.Array;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Sampled;

/** The values of some tags from one read, and their conversion to process values. */
final class Scan {

  private final TagResolver resolver;
  private final Map<Tag, DataValue> values = new HashMap<>();

  /** Reads the tags that have been found, in one call if the server allows. */
  Scan(OpcUaSession session, TagResolver resolver, List<Tag> tags) throws OpcUaException {
    this.resolver = resolver;
    List<ResolvedTag> read = tags.stream().flatMap(tag -> resolver.find(tag).stream()).toList();
    List<DataValue> answers =
        session.read(
            read.stream().map(it -> OpcUaSession.attribute(it.node(), AttributeId.Value)).toList());
    for (int i = 0; i < read.size(); i++) {
      if (TagResolver.isUnknown(answers.get(i).statusCode())) {
        resolver.forget(read.get(i).tag());
      } else {
        values.put(read.get(i).tag(), answers.get(i));
      }
    }
  }

  /**
   * A tag's value, or its element of an array, of any quality. Fails if the tag cannot be read at
   * all.
   */
  DataValue get(Tag tag) throws OpcUaException {
    ResolvedTag variable = resolver.get(tag);
    DataValue value = values.get(tag);
    if (value == null || (value.statusCode().isBad() && !variable.readable())) {
      throw tag.error("is not readable for this login. Grant access on the server.");
    }
    Object raw = value.value().value();
    if (raw == null || value.statusCode().isBad() || tag.encoding().index().isEmpty()) {
      return value;
    }
    return new DataValue(
        new Variant(element(tag, raw, tag.encoding().index().getAsInt())), value.statusCode());
  }

  private static Object element(Tag tag, Object array, int index) throws OpcUaException {
    if (!array.getClass().isArray()) {
      throw tag.error("holds no array of one dimension. Leave index out.");
    }
    int length = Array.getLength(array);
    if (index >= length) {
      throw tag.error("is beyond the array's " + length + " values. The first has index 0.");
    }
    return Array.get(array, index);
  }

  /** A number in the process's unit, or NaN if it is bad, null, blank or not finite. */
  double measurement(Tag tag) throws OpcUaException {
    DataValue value = get(tag);
    Object raw = value.value().value();
    if (raw == null
        || (raw instanceof String text && PlantText.printable(text).isEmpty())
        || !(value.statusCode().isGood() || value.statusCode().isUncertain())) {
      return Double.NaN;
    }
    double number = tag.toProcess(numeric(tag, raw));
    return Double.isFinite(number) ? number : Double.NaN;
  }

  /** A finite number of good quality, in the process's unit. */
  double number(Tag tag) throws OpcUaException {
    double number = tag.toProcess(numeric(tag, good(tag)));
    if (!Double.isFinite(number)) {
      throw tag.error("holds " + number + ". Check its source.");
    }
    return number;
  }

  Sampled sampled(Tag tag) throws OpcUaException {
    Object raw = good(tag);
    boolean isDate =
        raw instanceof DateTime
            || (raw instanceof String text
                && Double.isNaN(tag.encoding().number(text, tag.unit())));
    return isDate ? new Sampled.At(date(tag)) : new Sampled.AtHours(number(tag));
  }

  /** A date of good quality, which may not be {@linkplain PlantDates#isSet set}. */
  Instant date(Tag tag) throws OpcUaException {
    if (good(tag) instanceof DateTime date) {
      return date.getJavaInstant();
    }
    String text = text(tag);
    return PlantDates.parse(text, tag.encoding().zone())
        .orElseThrow(
            () ->
                tag.error(
                    "holds \""
                        + text
                        + "\". Name a tag with a date and time, "
                        + PlantDates.FORMS
                        + "."));
  }

  BatchState state(Tag tag, Map<String, BatchState> states) throws OpcUaException {
    String text = text(tag);
    BatchState state = states.get(text.toLowerCase(Locale.ROOT));
    if (state == null) {
      String known = String.join(", ", new TreeSet<>(states.keySet()));
      String problem = "holds \"" + text + "\", which is none of " + known;
      throw tag.error(problem + ". Give its meaning under states: in the agent file.");
    }
    return state;
  }

  /** Text of good quality, without the padding of a controller's fixed-length strings. */
  String text(Tag tag) throws OpcUaException {
    Object raw = good(tag);
    requireSingle(tag, raw);
    String text = String.valueOf(raw instanceof LocalizedText words ? words.text() : raw);
    if ((raw instanceof Double || raw instanceof Float) && text.endsWith(".0")) {
      text = text.substring(0, text.length() - 2);
    }
    text = text.replaceAll("\\p{Cntrl}", " ").strip();
    if (text.length() > PlantText.MAX_LENGTH) {
      throw tag.error("holds more than " + PlantText.MAX_LENGTH + " characters.");
    }
    return text;
  }

  private Object good(Tag tag) throws OpcUaException {
    DataValue value = get(tag);
    Object raw = value.value().value();
    if (!value.statusCode().isGood()) {
      throw tag.error(
          "has the status " + OpcUaException.name(value.statusCode()) + ". Check its source.");
    }
    if (raw == null) {
      throw tag.error("holds no value. Check its source.");
    }
    return raw;
  }

  private static double numeric(Tag tag, Object raw) throws OpcUaException {
    if (raw instanceof Number number) {
      return number.doubleValue();
    }
    if (raw instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    requireSingle(tag, raw);
    if ((raw instanceof LocalizedText words ? words.text() : raw) instanceof String text) {
      double number = tag.encoding().number(text, tag.unit());
      if (Double.isNaN(number)) {
        String cure =
            text.contains(",")
                ? "Set decimal: comma or decimal: point on the tag."
                : "Check its source and its unit.";
        throw tag.error("holds a String that is not one plain number. " + cure);
      }
      return number;
    }
    throw tag.error("holds a " + raw.getClass().getSimpleName() + ". Name a numeric tag.");
  }

  private static void requireSingle(Tag tag, Object raw) throws OpcUaException {
    if (raw.getClass().isArray()) {
      throw tag.error(
          "holds an array. Say which value, as in {node: " + tag.name() + ", index: 0}.");
    }
  }
}
