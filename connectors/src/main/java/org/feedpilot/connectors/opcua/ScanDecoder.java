package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.opcua.ReactorTags.Applied;
import org.feedpilot.connectors.opcua.ReactorTags.Sensor;

/**
 * Turns one reactor's scans into signals. It outlives sessions, so that a value seen again after a
 * reconnection is not taken for a new measurement.
 *
 * <p>A measurement is new when its value has changed. Timestamps cannot tell: some servers freeze
 * them, and others stamp every read with the present.
 */
final class ScanDecoder {
  /** A coarse batch clock may lag behind a fresh sample's time by this much. */
  private static final double CLOCK_LAG_HOURS = 1;

  private final ReactorTags tags;
  private final TagFaults troubles;
  private final Map<Sensor, Reading> last = new HashMap<>();
  private String batch = "";

  ScanDecoder(ReactorTags tags, TagFaults troubles) {
    this.tags = tags;
    this.troubles = troubles;
  }

  Optional<BatchStatus> status(Scan scan) {
    return tags.batch().flatMap(b -> status(scan, b));
  }

  private Optional<BatchStatus> status(Scan scan, ReactorTags.Batch b) {
    // Each tag is tried on its own, so that a trouble names the one at fault.
    var state = troubles.attempt(b.state(), () -> scan.state(b));
    boolean idle = state.orElse(Signal.BatchState.IDLE) == Signal.BatchState.IDLE;
    var time = troubles.attempt(b.time(), () -> idle ? scan.get(b.time()) : scan.number(b.time()));
    if (state.isEmpty() || time.isEmpty()) {
      return Optional.empty();
    }
    return troubles.attempt(b.id(), () -> scan.status(b, state.get()));
  }

  List<Signal> values(Scan scan, Optional<BatchStatus> status) {
    if (status.isPresent() && begins(status.get())) {
      last.keySet().removeIf(sensor -> sensor.sampledAt().isEmpty());
    }
    var signals = new ArrayList<Signal>();
    for (Sensor sensor : tags.sensors()) {
      troubles
          .attempt(sensor.tag(), () -> reading(scan, sensor))
          .flatMap(r -> sensor.sampledAt().isEmpty() ? probe(sensor, r) : assay(scan, sensor, r))
          .filter(signal -> !isFromEarlierBatch(signal, status))
          .ifPresent(signals::add);
    }
    for (Applied applied : tags.readBacks()) {
      troubles
          .attempt(applied.tag(), () -> scan.number(applied.tag()))
          .ifPresent(value -> signals.add(new Signal.ReadBack(applied.action(), value)));
    }
    return signals;
  }

  /** A batch may be named while it is still idle, and its first values count when it starts. */
  private boolean begins(BatchStatus status) {
    String before = batch;
    batch = status.state() == Signal.BatchState.IDLE ? "" : status.batch();
    return !batch.equals(before);
  }

  private static Reading reading(Scan scan, Sensor sensor) throws OpcUaException {
    double value = scan.measurement(sensor.tag());
    boolean doubted = scan.get(sensor.tag()).statusCode().isUncertain() && !sensor.useUncertain();
    Quality quality =
        Double.isNaN(value) ? Quality.BAD : doubted ? Quality.UNCERTAIN : Quality.GOOD;
    return new Reading(sensor.variable(), value, quality, Sampled.NOW);
  }

  private Optional<Signal> probe(Sensor sensor, Reading reading) {
    if (!reading.equals(last.put(sensor, reading))) {
      return Optional.of(reading);
    }
    return reading.quality() == Quality.GOOD
        ? Optional.of(new Signal.Confirmed(sensor.variable(), reading.value()))
        : Optional.empty();
  }

  /** An assay is new when its sample time is. Between assays it says nothing of the present. */
  private Optional<Signal> assay(Scan scan, Sensor sensor, Reading reading) {
    if (reading.quality() != Quality.GOOD) {
      return Optional.empty();
    }
    Tag time = sensor.sampledAt().orElseThrow();
    return troubles
        .attempt(time, () -> scan.sampled(time))
        .flatMap(
            sampled -> {
              var assay = new Reading(sensor.variable(), reading.value(), Quality.GOOD, sampled);
              Reading before = last.put(sensor, assay);
              return before != null && before.sampled().equals(sampled)
                  ? Optional.empty()
                  : Optional.of(assay);
            });
  }

  private static boolean isFromEarlierBatch(Signal signal, Optional<BatchStatus> status) {
    return signal instanceof Reading reading
        && reading.sampled() instanceof Sampled.AtHours sample
        && status.filter(now -> sample.hours() > now.hours() + CLOCK_LAG_HOURS).isPresent();
  }
}
