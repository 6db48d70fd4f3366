package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.NoiseModel;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.model.MeasurementNoise;
import org.feedpilot.engine.process.State;

/**
 * Splits the residuals into sensor noise and process noise. Calibration takes every residual for
 * sensor noise, but one that persists from reading to reading is process noise. A coordinate search
 * maximises the Kalman filter's likelihood of the past batches.
 */
record NoiseEstimation(Mechanism mechanism, CoefficientPosterior posterior) {
  /** The least process noise, as a share of the file's remainder. */
  private static final double LEAST = 0.3;

  /**
   * A move must raise the log likelihood by this much for each of the state's readings. The model
   * was fitted to these same batches, which biases the sensor noise low.
   */
  private static final double CONVINCING = 0.03;

  /** The first size that is tried for a steady noise. */
  private static final double STEADY = 0.15;

  /**
   * The first correlation time that is tried for a measurement's error, as a share of the batch.
   */
  private static final double PERSISTENCE = 0.25;

  private static final int MOST_ROUNDS = 5;
  private static final int MOST_REPLAYED = 10;
  private static final int FEW = 2;

  NoiseModel estimate(SensorNoise sensors, List<Batch> batches) {
    double[] least = new double[mechanism.process.states().size()];
    Arrays.fill(least, LEAST * mechanism.kinetics.remainder());
    List<Batch> replayed =
        batches.subList(Math.max(0, batches.size() - MOST_REPLAYED), batches.size());
    var best =
        new NoiseModel(sensors.first(least.length), least, new double[least.length], Map.of());
    for (int k : mechanism.scales.measurements().keySet()) {
      int i = least.length + k;
      best =
          best.with(
              k,
              new MeasurementNoise(
                  sensors.relative()[i],
                  sensors.absolute()[i],
                  1,
                  PERSISTENCE * mechanism.process.grid().end()));
    }
    double likelihood = logLikelihood(best, replayed);
    int count = sensors.relative().length;
    // The search ends once every sensor has had a turn since the last move.
    for (int turn = 0, moved = -1; turn <= moved + count && turn < MOST_ROUNDS * count; turn++) {
      int i = turn % count;
      double toBeat = likelihood + 1 + CONVINCING * readings(replayed, i);
      for (NoiseModel trial : promising(best, replayed, i)) {
        double tried = logLikelihood(trial, replayed);
        if (tried > toBeat) {
          best = trial;
          likelihood = tried;
          toBeat = tried;
          moved = turn;
        }
      }
    }
    return best;
  }

  /** The neighbours that do better on the first few batches, and so deserve a run on them all. */
  private List<NoiseModel> promising(NoiseModel noise, List<Batch> batches, int sensor) {
    int n = noise.process().length;
    List<NoiseModel> neighbours =
        sensor < n ? neighbours(noise, sensor) : ofMeasurement(noise, sensor - n);
    if (batches.size() <= 2 * FEW || neighbours.isEmpty()) {
      return neighbours;
    }
    List<Batch> few = batches.subList(0, FEW);
    double[] scores =
        Stream.concat(neighbours.stream(), Stream.of(noise))
            .parallel()
            .mapToDouble(trial -> logLikelihood(trial, few))
            .toArray();
    return IntStream.range(0, neighbours.size())
        .filter(k -> scores[k] > scores[neighbours.size()])
        .mapToObj(neighbours::get)
        .toList();
  }

  private int readings(List<Batch> batches, int sensor) {
    int most = mechanism.process.grid().steps() + 1;
    String name = mechanism.process.sensorNames().get(sensor);
    return batches.stream()
        .map(it -> sensor < it.states().size() ? it.states().get(sensor) : it.measurement(name))
        .mapToInt(series -> Math.min(most, series.size()))
        .sum();
  }

  /**
   * More or less of the white part, of the persistent part, and of the time for which that lasts.
   */
  private static List<NoiseModel> ofMeasurement(NoiseModel noise, int k) {
    MeasurementNoise it = noise.measurements().get(k);
    if (it == null) {
      return List.of();
    }
    return Stream.of(0.5, 2.0)
        .flatMap(
            f ->
                Stream.of(
                    new MeasurementNoise(
                        f * it.relative(), f * it.absolute(), it.drift() / f, it.hours()),
                    new MeasurementNoise(
                        it.relative(), f * f * it.absolute(), it.drift(), it.hours()),
                    new MeasurementNoise(it.relative(), it.absolute(), f * it.drift(), it.hours()),
                    new MeasurementNoise(
                        it.relative(), it.absolute(), it.drift(), f * f * it.hours())))
        .map(trial -> noise.with(k, trial))
        .toList();
  }

  /**
   * A little more process noise changes nothing, so the first moves are large. Steady noise would
   * swamp an inoculum, so a state that starts as one has none. Nor have exact equations.
   */
  private List<NoiseModel> neighbours(NoiseModel noise, int i) {
    State state = mechanism.process.states().get(i);
    if (!state.measured()) {
      return List.of();
    }
    var neighbours =
        new ArrayList<>(
            List.of(
                scaled(noise, i, 25, 0.05, 0.1),
                scaled(noise, i, 10, 0.3, 0.3),
                scaled(noise, i, 3, 0.7, 0.7),
                scaled(noise, i, 1, 0.7, 1),
                scaled(noise, i, 1, 1.4, 1),
                scaled(noise, i, 0.5, 1, 1)));
    boolean inoculum =
        state.start() != 0 && Math.abs(state.start()) <= STEADY * mechanism.scales.size()[i];
    if (!inoculum && noise.process()[i] > 0) {
      double steady = noise.steady()[i];
      neighbours.add(withSteady(scaled(noise, i, 1, 0.3, 0.3), i, Math.max(STEADY, 1.6 * steady)));
      neighbours.add(withSteady(noise, i, steady > 0 ? 0.6 * steady : STEADY / 2));
    }
    return neighbours;
  }

  private static NoiseModel scaled(
      NoiseModel noise, int i, double process, double relative, double absolute) {
    SensorNoise sensors = noise.sensors();
    return new NoiseModel(
        new SensorNoise(
            with(sensors.relative(), i, relative * sensors.relative()[i]),
            with(sensors.absolute(), i, absolute * sensors.absolute()[i])),
        with(noise.process(), i, Math.min(2, process * noise.process()[i])),
        noise.steady(),
        noise.measurements());
  }

  private static NoiseModel withSteady(NoiseModel noise, int i, double steady) {
    return new NoiseModel(
        noise.sensors(), noise.process(), with(noise.steady(), i, steady), noise.measurements());
  }

  private static double[] with(double[] values, int i, double value) {
    double[] changed = values.clone();
    changed[i] = value;
    return changed;
  }

  private double logLikelihood(NoiseModel noise, List<Batch> batches) {
    return sum(noise, batches, end -> end.logLikelihood() + end.measurementLogLikelihood());
  }

  /** How much a measurement raises the log likelihood of the states' readings. */
  double benefit(NoiseModel noise, int measurement, List<Batch> batches) {
    return sum(noise, batches, Estimate::logLikelihood)
        - sum(noise.without(measurement), batches, Estimate::logLikelihood);
  }

  private double sum(NoiseModel noise, List<Batch> batches, ToDoubleFunction<Estimate> figure) {
    var model = new HybridModel(mechanism, posterior, noise);
    double end = mechanism.process.grid().end();
    return Arrays.stream(
            batches.parallelStream()
                .map(batch -> Estimator.of(model, batch).at(end))
                .mapToDouble(figure)
                .toArray())
        .sum();
  }
}
