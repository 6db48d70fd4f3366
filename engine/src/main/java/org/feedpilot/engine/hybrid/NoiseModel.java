package org.feedpilot.engine.hybrid;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.feedpilot.engine.model.MeasurementNoise;

/**
 * What is random in a batch.
 *
 * @param process each state's process noise over a whole batch, as a share of its level
 * @param steady its further process noise whatever its level, as a share of its size
 * @param measurements by index, the errors of those measurements that the filter uses
 */
public record NoiseModel(
    SensorNoise sensors,
    double[] process,
    double[] steady,
    Map<Integer, MeasurementNoise> measurements) {
  public NoiseModel {
    measurements = Collections.unmodifiableMap(new TreeMap<>(measurements));
  }

  public NoiseModel with(int measurement, MeasurementNoise noise) {
    var all = new TreeMap<>(measurements);
    all.put(measurement, noise);
    return new NoiseModel(sensors, process, steady, all);
  }

  public NoiseModel without(int measurement) {
    var others = new TreeMap<>(measurements);
    others.remove(measurement);
    return new NoiseModel(sensors, process, steady, others);
  }
}
