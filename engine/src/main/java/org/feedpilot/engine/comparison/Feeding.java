package org.feedpilot.engine.comparison;

import java.util.function.Function;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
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
    return by(policy.law(), policy.model(), AssaySchedule.everyStep(policy.model().process()));
  }

  static Feeding by(Law law, Model model, AssaySchedule assays) {
    return new Feeding(process -> filtering(process, law, model, assays));
  }

  /** By actions that were fixed beforehand, one row for each step. */
  public static Feeding fixed(double[][] actions) {
    return new Feeding(
        process -> (step, readings, previous) -> process.admissible(step, actions[step], previous));
  }

  Feeder start(Bioprocess process) {
    return feeders.apply(process);
  }

  private static Feeder filtering(Bioprocess process, Law law, Model model, AssaySchedule assays) {
    var estimator = new Estimator(model);
    return (step, readings, previous) -> {
      double hours = process.grid().time(step);
      for (int i = 0; i < readings.length; i++) {
        if (assays.reads(step, i)) {
          estimator.observe(hours, i, readings[i]);
        }
      }
      Estimate now = estimator.at(hours);
      double[] wanted = law.act(step, now.state(), now.factors());
      double[] actions = process.admissible(step, wanted, previous);
      estimator.apply(hours, actions);
      return actions;
    };
  }
}
