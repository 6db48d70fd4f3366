package org.feedpilot.sandbox.published;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.sandbox.simulation.Culture;
import org.jspecify.annotations.Nullable;

/**
 * DDPG on a bioreactor: an episode is one batch, and an observation is the readings and the time.
 * Each action's cost is that step's reward. The rest of the reward, computed from the readings,
 * comes at harvest. One further batch on the recipe sets the scales of readings and rewards.
 */
final class DdpgFeeder implements FeedingRule {
  private final Bioprocess process;
  private final int steps;
  private final int[] measured;
  private final double[] scales;
  private final double[][] byAction;
  private final double rewardScale;
  private final Ddpg agent;

  private DdpgFeeder(Bioprocess process, SimulatedBatch onRecipe, long seed) {
    this.process = process;
    steps = process.grid().steps();
    double[][] readings = filled(onRecipe.readings());
    measured =
        IntStream.range(0, process.states().size())
            .filter(i -> process.states().get(i).measured())
            .toArray();
    scales = new double[measured.length];
    for (double[] row : readings) {
      Arrays.setAll(scales, k -> Math.max(scales[k], Math.abs(row[measured[k]])));
    }
    Arrays.setAll(scales, k -> scales[k] > 0 ? scales[k] : 1);
    var reward = process.reward().gradient(readings, onRecipe.actions());
    byAction = reward.byAction();
    rewardScale = reward.value() == 0 ? 1 : Math.abs(reward.value());
    agent = new Ddpg(measured.length + 1, process.actions().size(), seed);
  }

  /** Trains for one episode on each of the first so many cultures. */
  static DdpgFeeder train(
      Bioprocess process, IntFunction<Culture> cultures, int batches, long seed) {
    var feeder =
        new DdpgFeeder(process, ClosedLoop.run(cultures.apply(batches), process.recipe()), seed);
    for (int b = 0; b < batches; b++) {
      feeder.new Episode().run(cultures.apply(b));
    }
    return feeder;
  }

  @Override
  public double[] act(int step, double[] readings, double @Nullable [] previous) {
    return inUnits(agent.act(observation(step, readings)));
  }

  /** One training batch: it explores, and learns each transition once the next readings are in. */
  private final class Episode implements FeedingRule {
    private double[] state = {};
    private double[] choice = {};
    private double accrued;

    void run(Culture culture) {
      SimulatedBatch batch = ClosedLoop.run(culture, this);
      double total = process.reward().value(filled(batch.readings()), batch.actions());
      learn(total - accrued, observation(steps, batch.readings()[steps]), true);
    }

    @Override
    public double[] act(int step, double[] readings, double @Nullable [] previous) {
      double[] next = observation(step, readings);
      if (previous != null) {
        learn(actionReward(step - 1, previous), next, false);
      }
      state = next;
      choice = agent.explore(state);
      return inUnits(choice);
    }

    private void learn(double reward, double[] next, boolean last) {
      accrued += reward;
      agent.learn(new Ddpg.Experience(state, choice, reward / rewardScale, next, last));
    }
  }

  private double actionReward(int step, double[] actions) {
    return IntStream.range(0, actions.length)
        .mapToDouble(j -> byAction[step][j] * actions[j])
        .sum();
  }

  /** Each reading, and then the time, scaled so that its usual range is -1 to 1. */
  private double[] observation(int point, double[] readings) {
    double[] state = new double[measured.length + 1];
    for (int k = 0; k < measured.length; k++) {
      double reading = readings[measured[k]];
      state[k] = Double.isNaN(reading) ? 0 : Math.min(3, 2 * reading / scales[k] - 1);
    }
    state[measured.length] = 2.0 * point / steps - 1;
    return state;
  }

  private double[] inUnits(double[] choice) {
    double[] actions = new double[choice.length];
    for (int j = 0; j < actions.length; j++) {
      Action action = process.actions().get(j);
      actions[j] = action.min() + action.range() * (choice[j] + 1) / 2;
    }
    return actions;
  }

  /** The readings, with each gap holding the last one or else the nominal start. */
  private double[][] filled(double[][] readings) {
    double[][] filled = new double[readings.length][];
    for (int t = 0; t < filled.length; t++) {
      filled[t] = t == 0 ? process.start() : filled[t - 1].clone();
      for (int i = 0; i < filled[t].length; i++) {
        filled[t][i] = Double.isNaN(readings[t][i]) ? filled[t][i] : readings[t][i];
      }
    }
    return filled;
  }
}
