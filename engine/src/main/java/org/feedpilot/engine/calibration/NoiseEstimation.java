package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.NoiseModel;
import org.feedpilot.engine.hybrid.SensorNoise;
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

  private static final int MOST_ROUNDS = 5;
  private static final int MOST_REPLAYED = 10;
  private static final int FEW = 2;

  NoiseModel estimate(SensorNoise sensors, List<Batch> batches) {
    double[] least = new double[sensors.relative().length];
    Arrays.fill(least, LEAST * mechanism.kinetics.remainder());
    List<Batch> replayed =
        batches.subList(Math.max(0, batches.size() - MOST_REPLAYED), batches.size());
    var best = new NoiseModel(sensors, least, new double[least.length]);
    double likelihood = logLikelihood(best, replayed);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      NoiseModel before = best;
      for (int i = 0; i < least.length; i++) {
        double toBeat = likelihood + 1 + CONVINCING * readings(replayed, i);
        for (NoiseModel trial : promising(best, replayed, i)) {
          double tried = logLikelihood(trial, replayed);
          if (tried > toBeat) {
            best = trial;
            likelihood = tried;
            toBeat = tried;
          }
        }
      }
      if (best.equals(before)) {
        break;
      }
    }
    return best;
  }

  /** The neighbours that do better on the first few batches, and so deserve a run on them all. */
  private List<NoiseModel> promising(NoiseModel noise, List<Batch> batches, int state) {
    List<NoiseModel> neighbours = neighbours(noise, state);
    if (batches.size() <= 2 * FEW || neighbours.isEmpty()) {
      return neighbours;
    }
    List<Batch> few = batches.subList(0, FEW);
    double toBeat = logLikelihood(noise, few);
    return neighbours.stream().filter(trial -> logLikelihood(trial, few) > toBeat).toList();
  }

  private int readings(List<Batch> batches, int state) {
    int most = mechanism.process.grid().steps() + 1;
    return batches.stream()
        .mapToInt(batch -> Math.min(most, batch.states().get(state).size()))
        .sum();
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
        noise.steady());
  }

  private static NoiseModel withSteady(NoiseModel noise, int i, double steady) {
    return new NoiseModel(noise.sensors(), noise.process(), with(noise.steady(), i, steady));
  }

  private static double[] with(double[] values, int i, double value) {
    double[] changed = values.clone();
    changed[i] = value;
    return changed;
  }

  private double logLikelihood(NoiseModel noise, List<Batch> batches) {
    var model = new HybridModel(mechanism, posterior, noise);
    double end = mechanism.process.grid().end();
    return Arrays.stream(
            batches.parallelStream()
                .mapToDouble(batch -> Estimator.of(model, batch).at(end).logLikelihood())
                .toArray())
        .sum();
  }
}
