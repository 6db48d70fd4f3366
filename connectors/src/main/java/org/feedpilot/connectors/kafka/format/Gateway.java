package org.feedpilot.connectors.kafka.format;

import java.util.List;
import java.util.Map;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.ValueEncoding;

/**
 * Where a reactor's variables are in a gateway's messages.
 *
 * @param match the labels that a message must carry to be about this reactor
 * @param states what each value of the batch's state means, by its text in lower case
 */
public record Gateway(
    Shape shape,
    String topic,
    Map<String, String> match,
    List<FieldMapping> fields,
    Map<String, BatchState> states) {

  /** The form of a gateway's JSON. */
  public enum Shape {
    TELEGRAF,
    KEPWARE,
    /** OPC UA PubSub. */
    PUBSUB
  }

  /** What a field holds. */
  public enum FieldRole {
    READING,
    READ_BACK,
    TOTAL,
    SETPOINT,
    HEARTBEAT,
    BATCH_ID,
    BATCH_STATE,
    BATCH_HOURS,
    BATCH_STARTED;

    public boolean isOfBatch() {
      return compareTo(BATCH_ID) >= 0;
    }
  }

  /**
   * One field of a message: {@code process value = scale * field + offset}.
   *
   * @param variable the state or action, or empty for the other roles
   * @param unit what may follow a number that is text
   */
  public record FieldMapping(
      String name,
      FieldRole role,
      String variable,
      double scale,
      double offset,
      String unit,
      ValueEncoding encoding) {
    /** A field that holds one plain value. */
    public FieldMapping(String name, FieldRole role, String variable, double scale, double offset) {
      this(name, role, variable, scale, offset, "", ValueEncoding.PLAIN);
    }
  }
}
