package org.feedpilot.connectors.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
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

  /** A tag's value of any quality. Fails if the tag cannot be read at all. */
  DataValue get(Tag tag) throws OpcUaException {
    ResolvedTag variable = resolver.get(tag);
    DataValue value = values.get(tag);
    if (value == null || (value.statusCode().isBad() && !variable.readable())) {
      throw tag.error("is not readable for this login. Grant access on the server.");
    }
    return value;
  }

  /** A number in the process's unit, or NaN if it is bad, null or not finite. */
  double measurement(Tag tag) throws OpcUaException {
    DataValue value = get(tag);
    Object raw = value.value().value();
    if (raw == null || !(value.statusCode().isGood() || value.statusCode().isUncertain())) {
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
    return good(tag) instanceof DateTime time
        ? new Sampled.At(time.getJavaInstant())
        : new Sampled.AtHours(number(tag));
  }

  BatchState state(ReactorTags.BatchTags batch) throws OpcUaException {
    String text = text(batch.state());
    BatchState state = batch.states().get(text.toLowerCase(Locale.ROOT));
    if (state == null) {
      String known = String.join(", ", new TreeSet<>(batch.states().keySet()));
      String problem = "holds \"" + text + "\", which is none of " + known;
      throw batch.state().error(problem + ". Give its meaning under states: in the agent file.");
    }
    return state;
  }

  /** Between batches, plants often clear the id and the clock. */
  BatchStatus status(ReactorTags.BatchTags batch, BatchState state) throws OpcUaException {
    boolean idle = state == BatchState.IDLE;
    String id = idle && get(batch.id()).value().isNull() ? "" : text(batch.id());
    double hours = idle && Double.isNaN(measurement(batch.time())) ? 0 : number(batch.time());
    if (id.isEmpty() && (state == BatchState.RUNNING || state == BatchState.HELD)) {
      throw batch.id().error("is empty. The plant must name a batch it runs.");
    }
    return new BatchStatus(id, state, hours);
  }

  /** Text of good quality, without the padding of a controller's fixed-length strings. */
  String text(Tag tag) throws OpcUaException {
    Object raw = good(tag);
    if (raw.getClass().isArray()) {
      throw tag.error("holds an array. Name a tag with a single value.");
    }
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
    throw tag.error("holds a " + raw.getClass().getSimpleName() + ". Name a numeric tag.");
  }
}
