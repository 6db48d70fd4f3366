package org.feedpilot.sandbox.simulation;

import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/** Runs a fresh culture to harvest, with a reading and a decision at each grid point. */
public final class ClosedLoop {
  /** Chooses a step's actions from its readings. */
  public interface Rule {
    double[] act(int step, double[] readings);
  }

  private ClosedLoop() {}

  /** Under a policy, which sees the filter's estimate just as it does in the agent. */
  public static Run run(Culture culture, Policy policy) {
    return run(culture, policy, PlantInterlock.NONE);
  }

  /** Under a policy whose actions pass an interlock. The filter is told what was let through. */
  public static Run run(Culture culture, Policy policy, PlantInterlock interlock) {
    Bioprocess process = culture.process();
    var estimator = new Estimator(policy.model());
    double[][] applied = new double[process.grid().steps()][];
    return run(
        culture,
        (step, readings) -> {
          double hours = process.grid().time(step);
          for (int i = 0; i < readings.length; i++) {
            estimator.observe(hours, i, readings[i]);
          }
          double[] wanted = interlock.limit(culture, policy.act(step, estimator.at(hours)));
          applied[step] = process.admissible(step, wanted, step == 0 ? null : applied[step - 1]);
          estimator.apply(hours, applied[step]);
          return applied[step];
        });
  }

  /** Under actions that were fixed beforehand, one row for each step. */
  public static Run run(Culture culture, double[][] actions) {
    return run(culture, actions, PlantInterlock.NONE);
  }

  /** Under fixed actions that pass an interlock. */
  public static Run run(Culture culture, double[][] actions, PlantInterlock interlock) {
    return run(culture, (step, readings) -> interlock.limit(culture, actions[step]));
  }

  /** Under any rule, kept within the actions' limits. */
  public static Run run(Culture culture, Rule rule) {
    Bioprocess process = culture.process();
    Grid grid = process.grid();
    double[][] states = new double[grid.steps() + 1][];
    double[][] readings = new double[grid.steps() + 1][];
    double[][] actions = new double[grid.steps()][];
    for (int t = 0; t <= grid.steps(); t++) {
      states[t] = culture.truth();
      readings[t] = culture.read();
      if (t < grid.steps()) {
        actions[t] =
            process.admissible(t, rule.act(t, readings[t]), t == 0 ? null : actions[t - 1]);
        culture.advance(grid.time(t + 1), actions[t]);
      }
    }
    return new Run(states, readings, actions, culture.profit());
  }
}
