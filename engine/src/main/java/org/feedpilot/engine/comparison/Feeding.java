package org.feedpilot.engine.comparison;

import java.util.function.Function;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/** A way to feed batches. */
public final class Feeding {
  /** Feeds one batch: turns each step's readings into actions that the process allows. */
  interface Feeder {
    double[] act(int step, double[] readings, double @Nullable [] previous);
  }

  private final Function<Bioprocess, Feeder> feeders;

  private Feeding(Function<Bioprocess, Feeder> feeders) {
    this.feeders = feeders;
  }

  /** By a policy, which sees the readings through its own model's filter. */
  public static Feeding by(Policy policy) {
    return new Feeding(process -> filtering(process, policy));
  }

  /** By actions that were fixed beforehand, one row for each step. */
  public static Feeding fixed(double[][] actions) {
    return new Feeding(
        process -> (step, readings, previous) -> process.admissible(step, actions[step], previous));
  }

  Feeder start(Bioprocess process) {
    return feeders.apply(process);
  }

  private static Feeder filtering(Bioprocess process, Policy policy) {
    var estimator = new Estimator(policy.model());
    return (step, readings, previous) -> {
      double hours = process.grid().time(step);
      for (int i = 0; i < readings.length; i++) {
        estimator.observe(hours, i, readings[i]);
      }
      double[] wanted = policy.act(step, estimator.at(hours));
      double[] actions = process.admissible(step, wanted, previous);
      estimator.apply(hours, actions);
      return actions;
    };
  }
}
