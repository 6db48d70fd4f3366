package org.feedpilot.connectors.kafka;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.Gateway.Role;

/** What a record says about one reactor, whatever its shape. Nothing here has been judged yet. */
sealed interface PlantReport {
  /**
   * Values from the plant, oldest first.
   *
   * @param time when the plant vouched for them
   * @param unchanged whether the readings only repeat the last measurements
   */
  record Report(Instant time, List<Item> items, boolean unchanged) implements PlantReport {}

  /** A lab's results, each with its sample's time. */
  record Assay(Optional<String> batch, List<Signal.Reading> readings) implements PlantReport {}

  /** The plant's answer to a setpoint, with the newest epoch that it obeys. */
  record Receipt(long epoch, long sequence, boolean accepted, String reason, long inForce)
      implements PlantReport {}

  /** An agent, perhaps this one, has sent a command. */
  record Claim(long epoch) implements PlantReport {}

  /** One of a reactor's values, as a series in time. */
  record Tag(Role role, String variable) {}

  /**
   * A tag's value.
   *
   * @param value a Double, but a String for a batch's id and a BatchState for its state
   * @param time when it was measured
   */
  record Item(Tag tag, Object value, Quality quality, Instant time) {
    double number() {
      return (Double) value;
    }
  }
}
