package org.feedpilot.connectors.kafka.format;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;

/** What a record says about one reactor, in any format. Its age and order are not yet checked. */
public sealed interface PlantReport {
  /**
   * Values from the plant, oldest first.
   *
   * @param time when the plant reported them
   * @param unchanged whether the readings only repeat the last measurements
   * @param assay the latest sample's results, which any number of updates may repeat
   */
  record TagUpdate(
      Instant time, List<TagValue> items, boolean unchanged, Optional<AssayResult> assay)
      implements PlantReport {}

  /** A lab's results, each with its sample's time. */
  record AssayResult(Optional<String> batch, List<Signal.Reading> readings)
      implements PlantReport {}

  /** The plant's answer to a setpoint, with the newest epoch that it accepts. */
  record SetpointReceipt(long epoch, long sequence, boolean accepted, String reason, long inForce)
      implements PlantReport {}

  /** An agent, perhaps this one, has sent a command. */
  record CommandEpoch(long epoch) implements PlantReport {}

  /** Identifies one of a reactor's variables. */
  record TagKey(FieldRole role, String variable) {}

  /**
   * A tag's value.
   *
   * @param value a Double, but a String for a batch's id, a BatchState for its state and an Instant
   *     for its start
   * @param time when it was measured
   */
  record TagValue(TagKey tag, Object value, Quality quality, Instant time) {
    public double number() {
      return (Double) value;
    }
  }
}
