package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.process.State;

/**
 * What is random in a batch. Calibration takes every residual for sensor noise, but one that
 * persists from reading to reading is the culture wandering. The two are told apart here, by how
 * well the filter foresees each reading of the past batches.
 *
 * @param process how far each state wanders over a whole batch, as a share of itself
 * @param steady how far it also wanders whatever its level, as a share of its size
 */
record NoiseModel(SensorNoise sensors, double[] process, double[] steady) {
  /** The least process noise, as a share of the file's remainder. */
  private static final double LEAST = 0.3;

  /**
   * A move must raise the log likelihood by this much for each of the state's readings. The model
   * was fitted to these same batches, which flatters a small sensor noise.
   */
  private static final double CONVINCING = 0.03;

  /** The first size that is tried for a steady wander. */
  private static final double STEADY = 0.15;

  private static final int MOST_ROUNDS = 5;
  private static final int MOST_REPLAYED = 10;
  private static final int FEW = 2;

  static NoiseModel learn(
      Mechanism mechanism, CoefficientPosterior posterior, SensorNoise sensors, List<Batch> batches) {
    double[] least = new double[sensors.relative().length];
    Arrays.fill(least, LEAST * mechanism.process.kinetics().orElseThrow().remainder());
    List<Batch> replayed =
        batches.subList(Math.max(0, batches.size() - MOST_REPLAYED), batches.size());
    var best = new NoiseModel(sensors, least, new double[least.length]);
    double likelihood = best.logLikelihood(mechanism, posterior, replayed);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      NoiseModel before = best;
      for (int i = 0; i < least.length; i++) {
        double toBeat = likelihood + 1 + CONVINCING * readings(mechanism, replayed, i);
        for (NoiseModel trial : best.promising(mechanism, posterior, replayed, i)) {
          double tried = trial.logLikelihood(mechanism, posterior, replayed);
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
  private List<NoiseModel> promising(
      Mechanism mechanism, CoefficientPosterior posterior, List<Batch> batches, int state) {
    List<NoiseModel> neighbours = neighbours(mechanism, state);
    if (batches.size() <= 2 * FEW || neighbours.isEmpty()) {
      return neighbours;
    }
    List<Batch> few = batches.subList(0, FEW);
    double toBeat = logLikelihood(mechanism, posterior, few);
    return neighbours.stream()
        .filter(trial -> trial.logLikelihood(mechanism, posterior, few) > toBeat)
        .toList();
  }

  private static int readings(Mechanism mechanism, List<Batch> batches, int state) {
    int most = mechanism.process.grid().steps() + 1;
    return batches.stream()
        .mapToInt(batch -> Math.min(most, batch.states().get(state).size()))
        .sum();
  }

  /**
   * A little more process noise changes nothing, so the first moves are leaps. A steady wander
   * would drown an inoculum, so a state that starts as one has none. Nor have equations that are
   * said to be exact.
   */
  private List<NoiseModel> neighbours(Mechanism mechanism, int i) {
    State state = mechanism.process.states().get(i);
    if (!state.measured()) {
      return List.of();
    }
    var neighbours =
        new ArrayList<>(
            List.of(
                moved(i, 25, 0.05, 0.1),
                moved(i, 10, 0.3, 0.3),
                moved(i, 3, 0.7, 0.7),
                moved(i, 1, 0.7, 1),
                moved(i, 1, 1.4, 1),
                moved(i, 0.5, 1, 1)));
    boolean inoculum =
        state.start() != 0 && Math.abs(state.start()) <= STEADY * mechanism.scales.size()[i];
    if (!inoculum && process[i] > 0) {
      neighbours.add(moved(i, 1, 0.3, 0.3).steadied(i, Math.max(STEADY, 1.6 * steady[i])));
      neighbours.add(steadied(i, steady[i] > 0 ? 0.6 * steady[i] : STEADY / 2));
    }
    return neighbours;
  }

  private NoiseModel moved(int state, double wander, double relative, double absolute) {
    var moved =
        new NoiseModel(
            new SensorNoise(sensors.relative().clone(), sensors.absolute().clone()),
            process.clone(),
            steady.clone());
    moved.process[state] = Math.min(2, wander * process[state]);
    moved.sensors.relative()[state] *= relative;
    moved.sensors.absolute()[state] *= absolute;
    return moved;
  }

  private NoiseModel steadied(int state, double wander) {
    double[] moved = steady.clone();
    moved[state] = wander;
    return new NoiseModel(sensors, process, moved);
  }

  private double logLikelihood(Mechanism mechanism, CoefficientPosterior posterior, List<Batch> batches) {
    var model = new HybridModel(mechanism, posterior, this);
    double end = mechanism.process.grid().end();
    return Arrays.stream(
            batches.parallelStream()
                .mapToDouble(batch -> Estimator.of(model, batch).at(end).logLikelihood())
                .toArray())
        .sum();
  }
}
