package org.feedpilot.connectors.opcua;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Reading;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.connectors.opcua.ReactorTags.ReadBackTag;
import org.feedpilot.connectors.opcua.ReactorTags.SensorTag;

/**
 * Turns one reactor's scans into frames. It outlives sessions, so that a value seen again after a
 * reconnection is not taken for a new measurement.
 *
 * <p>A measurement is new when its value has changed. Timestamps cannot tell: some servers freeze
 * them, and others stamp every read with the present.
 */
final class ScanDecoder {
  /** A coarse batch clock may lag behind a fresh sample's time by this much. */
  private static final double CLOCK_LAG_HOURS = 1;

  private final String link;
  private final ReactorTags tags;
  private final Duration heartbeatTimeout;
  private final SetpointWriter writer;
  private final TagFaults faults;
  private final List<Signal> frame;
  private final Map<SensorTag, Reading> last = new HashMap<>();
  private List<Object> batch = List.of();
  private Optional<BatchReport> status = Optional.empty();
  private Optional<Double> counter = Optional.empty();
  private boolean counterChanged;
  private Deadline stall = Deadline.now();

  ScanDecoder(
      String link,
      ReactorTags tags,
      Duration heartbeatTimeout,
      SetpointWriter writer,
      TagFaults faults,
      List<Signal> frame) {
    this.link = link;
    this.tags = tags;
    this.heartbeatTimeout = heartbeatTimeout;
    this.writer = writer;
    this.faults = faults;
    this.frame = frame;
  }

  /** Adds a scan to the frame: the link's state first, and the batch's status last. */
  void decode(Scan scan, TagResolver resolver) {
    for (ReactorTags.SetpointTag output : tags.setpoints()) {
      faults.attempt(output.tag(), () -> resolver.get(output.tag()).stoppable(output));
    }
    status = tags.batch().flatMap(b -> BatchDecoder.decode(scan, b, faults));
    var values = new ArrayList<Signal>();
    if (plantIsAlive(scan, values)) {

      addValues(scan, values);
      status
          .map(now -> tags.batch().orElseThrow().isComplete() ? now.asStatus() : now)
          .ifPresent(values::add);
      writer.verify(scan, status);
      frame.add(0, new Signal.LinkUp(link));
    } else if (stall.passed()) {
      String name = tags.plantHeartbeat().orElseThrow().name();
      String problem = "The server answers, but the counter " + name + " stands still";
      linkDown(problem + ", so its values may be old. Check the controller behind the server.");
    }
    frame.addAll(values);
  }

  void linkDown(String reason) {
    frame.add(0, new Signal.LinkDown(link, reason));
    writer.lost(reason);
  }

  void resetPlantHeartbeat() {
    counter = Optional.empty();
    counterChanged = false;
    stall = Deadline.in(heartbeatTimeout);
  }

  /** A gateway still serves Good values with its controller unplugged. Only a counter shows it. */
  private boolean plantIsAlive(Scan scan, List<Signal> signals) {
    if (tags.plantHeartbeat().isEmpty()) {
      return true;
    }
    Tag tag = tags.plantHeartbeat().get();
    Optional<Double> now = faults.attempt(tag, () -> scan.number(tag));
    if (now.isPresent()) {
      if (counter.isPresent() && !counter.equals(now)) {
        counterChanged = true;
        stall = Deadline.in(heartbeatTimeout);
        signals.add(new Signal.PlantHeartbeat(now.get().longValue()));
      }
      counter = now;
    }
    return counterChanged && !stall.passed();
  }

  /** The batch's status at the last scan. */
  Optional<BatchReport> status() {
    return status;
  }

  private void addValues(Scan scan, List<Signal> signals) {
    if (status.isPresent() && batchChanged(status.get())) {
      last.keySet().removeIf(sensor -> sensor.sampledAt().isEmpty());
    }

    for (SensorTag sensor : tags.sensors()) {
      faults
          .attempt(sensor.tag(), () -> reading(scan, sensor))
          .or(() -> failure(sensor))
          .flatMap(r -> sensor.sampledAt().isEmpty() ? probe(sensor, r) : assay(scan, sensor, r))
          .filter(signal -> !isFromEarlierBatch(signal))
          .ifPresent(signals::add);
    }
    for (ReadBackTag applied : tags.readBacks()) {
      faults
          .attempt(applied.tag(), () -> scan.number(applied.tag()))
          .map(
              value ->
                  applied.cumulative()
                      ? new Signal.Total(applied.action(), value)
                      : new Signal.ReadBack(applied.action(), value))
          .ifPresent(signals::add);
    }
  }

  /** A batch may be named while it is still idle, and its first values count when it starts. */
  private boolean batchChanged(BatchReport now) {
    List<Object> before = batch;
    batch =
        now.state().equals(Optional.of(Signal.BatchState.IDLE))
            ? List.of()
            : List.of(now.id(), now.started());
    return !batch.equals(before);
  }

  /**
   * A tag that has worked and now has a fault, such as ERR in place of a number, is a failed
   * sensor.
   */
  private Optional<Reading> failure(SensorTag sensor) {
    return Optional.of(new Reading(sensor.variable(), Double.NaN, Quality.BAD, Sampled.NOW))
        .filter(bad -> last.containsKey(sensor));
  }

  private static Reading reading(Scan scan, SensorTag sensor) throws OpcUaException {
    double value = scan.measurement(sensor.tag());
    boolean uncertain = scan.get(sensor.tag()).statusCode().isUncertain() && !sensor.useUncertain();
    Quality quality =
        Double.isNaN(value) ? Quality.BAD : uncertain ? Quality.UNCERTAIN : Quality.GOOD;
    return new Reading(sensor.variable(), value, quality, Sampled.NOW);
  }

  private Optional<Signal> probe(SensorTag sensor, Reading reading) {
    if (!reading.equals(last.put(sensor, reading))) {
      return Optional.of(reading);
    }
    return reading.quality() == Quality.GOOD
        ? Optional.of(new Signal.Confirmed(sensor.variable(), reading.value()))
        : Optional.empty();
  }

  /** An assay is new when its sample time is. Between assays it says nothing of the present. */
  private Optional<Signal> assay(Scan scan, SensorTag sensor, Reading reading) {
    if (reading.quality() != Quality.GOOD) {
      return Optional.empty();
    }
    Tag time = sensor.sampledAt().orElseThrow();
    Optional<Sampled> sampled = faults.attempt(time, () -> scan.sampled(time));
    if (sampled.isEmpty()) {
      return Optional.empty();
    }
    var assay = new Reading(sensor.variable(), reading.value(), Quality.GOOD, sampled.get());
    Reading before = last.put(sensor, assay);
    boolean repeated = before != null && before.sampled().equals(assay.sampled());
    return repeated ? Optional.empty() : Optional.of(assay);
  }

  private boolean isFromEarlierBatch(Signal signal) {
    return signal instanceof Reading reading
        && reading.sampled() instanceof Sampled.AtHours sample
        && status
            .filter(now -> sample.hours() > now.hours().orElse(sample.hours()) + CLOCK_LAG_HOURS)
            .isPresent();
  }
}
