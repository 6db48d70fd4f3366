package org.feedpilot.agent.control;

import java.util.List;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * Passes each reading to a batch's sensors, assays and estimator, as its age and quality call for.
 */
final class ReadingRouter {
  private final ActiveBatch batch;
  private final Bioprocess process;
  private final SensorMonitor sensors;
  private final @Nullable VesselVolume volume;
  private final ImpliedSamples impliedSamples;

  ReadingRouter(ActiveBatch batch) {
    this.batch = batch;
    this.process = batch.process;
    this.sensors = batch.sensors;
    this.volume = batch.volume;
    this.impliedSamples = new ImpliedSamples(process, batch.records);
  }

  /** Takes a frame's readings, once the batch has advanced to its hour. */
  void read(List<Signal> frame, boolean timed) {
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading) {
        takeReading(reading);
      } else if (signal instanceof Signal.Confirmed same
          && process.sensorIndex(same.variable()) >= 0) {
        takeProbe(process.sensorIndex(same.variable()), same.value(), batch.hours());
      }
    }
    sensors.endFrame(batch.hours(), batch.settings().staleHours(), timed);
    batch.totals.gauge(volume == null ? Double.NaN : sensors.reading(volume.state));
    // Where no sensor is ever lost, nothing else would end the effect of a last, high reading.
    if (volume != null && Double.isInfinite(batch.settings().staleHours())) {
      volume.expireReading(batch.step());
    }
  }

  /** Takes the lab's results from a frame that comes after the end. */
  void takeAssays(List<Signal> frame) {
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading r && r.sampled() instanceof Signal.Sampled.AtHours) {
        takeReading(r);
      }
    }
  }

  private void takeReading(Signal.Reading reading) {
    int s = process.sensorIndex(reading.variable());
    double sampled = SampleAge.sampled(reading, batch.hours());
    SampleAge age = SampleAge.of(sampled, batch.hours(), process.grid());
    if (s < 0 || age == SampleAge.IMPOSSIBLE) {
      return;
    }
    double at = Math.min(sampled, batch.hours());
    boolean good = reading.quality() == Signal.Quality.GOOD && Double.isFinite(reading.value());
    boolean dated = reading.sampled() instanceof Signal.Sampled.AtHours;
    if (s >= process.states().size()) {
      takeMeasurement(s, good ? reading.value() : Double.NaN, at);
    } else if (good && dated && !Assays.isPossible(process.states().get(s), reading.value())) {
      batch.records.reject(new Assays.Result(s, batch.hours(), reading.value()));
    } else if (age == SampleAge.LATE || !batch.open()) {
      if (good) {
        batch.records.assay(new Assays.Result(s, at, reading.value()), false);
        impliedSamples.take(s, at, true);
      }
    } else if (!good) {
      sensors.fail(s, at);
    } else if (takeProbe(s, reading.value(), at)) {
      batch.advisor.observe(at, s, reading.value());
      impliedSamples.take(s, at, dated);
    }
  }

  /** It draws no sample and protects nothing, so the batch can always do without it. */
  private void takeMeasurement(int s, double value, double at) {
    if (batch.open() && Double.isNaN(value)) {
      sensors.fail(s, at);
    } else if (batch.open()) {
      sensors.update(s, value, at);
      batch.advisor.measure(at, process.sensorNames().get(s), value);
    }
  }

  /** Returns whether the value counts, which that of an overruled gauge does not. */
  private boolean takeProbe(int s, double value, double at) {
    sensors.update(s, value, at);
    return volume == null || !batch.isVolume(s) || volume.read(value, batch.step());
  }
}
