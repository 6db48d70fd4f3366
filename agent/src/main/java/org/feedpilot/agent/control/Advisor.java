package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/** The estimator and the policy of one batch. Without a policy it advises the recipe. */
final class Advisor {
  private final Bioprocess process;
  private final @Nullable Policy policy;
  private @Nullable Estimator estimator;
  private @Nullable Estimate estimate;
  private double[] applied = {};

  Advisor(Bioprocess process, Optional<Policy> policy) {
    this.process = process;
    this.policy = policy.orElse(null);
    this.estimator = policy.map(p -> new Estimator(p.model())).orElse(null);
  }

  void apply(double hours, double[] flows) {
    if (!Arrays.equals(flows, applied)) {
      applied = flows;
      attempt(filter -> filter.apply(hours, flows));
    }
  }

  void observe(double hours, int state, double value) {
    attempt(filter -> filter.observe(hours, state, value));
  }

  void assay(double hours, int state, double value) {
    attempt(filter -> filter.assay(hours, state, value));
  }

  void estimateAt(double hours) {
    attempt(filter -> estimate = filter.at(hours));
    if (estimate != null && !Arrays.stream(estimate.state()).allMatch(Double::isFinite)) {
      estimate = null;
      estimator = null;
    }
  }

  // A model that fails must not take the guard and the fallback with it.
  private void attempt(Consumer<Estimator> work) {
    try {
      if (estimator != null) {
        work.accept(estimator);
      }
    } catch (RuntimeException e) {
      estimate = null;
      estimator = null;
    }
  }

  Optional<Estimate> estimate() {
    return Optional.ofNullable(estimate);
  }

  Appraisal appraise(double[] readings) {
    return policy == null || estimate == null
        ? Appraisal.NONE
        : Appraisal.of(process, policy, estimate, readings);
  }

  boolean failed() {
    return policy != null && estimator == null;
  }

  /** The estimate plus two standard deviations, or NaN if the model does not follow this state. */
  double atMost(int state) {
    return estimate != null && policy != null && policy.model().tracks(state)
        ? estimate.state()[state] + 2 * estimate.sd()[state]
        : Double.NaN;
  }

  private double[] nominal(int step) {
    return policy == null ? process.recipe(step) : policy.law().nominal()[step];
  }

  /** What the plant is taken to feed when nobody says. */
  double[] usual(int step) {
    return process.hasRecipe() ? process.recipe(step) : nominal(step);
  }

  // wanted = nominal[t] + gain[t] (estimate - reference), with the nominal adapted to this batch.
  // Between grid times the reference has moved on, so the estimate is taken back along it.
  Advice advise(int step) {
    double[][] shares = new double[process.actions().size()][process.states().size()];
    if (policy == null || estimate == null) {
      return new Advice(nominal(step), shares, nominal(step));
    }
    Law law = policy.law().adapted(estimate.factors());
    Grid grid = process.grid();
    double late = estimate.hours() - grid.time(step);
    double gone = late > Series.INSTANT ? Math.min(1, late / grid.duration(step)) : 0;
    double[] state = estimate.state().clone();
    for (int s = 0; s < state.length; s++) {
      state[s] -= gone * (law.reference()[step + 1][s] - law.reference()[step][s]);
      for (int a = 0; a < shares.length; a++) {
        shares[a][s] = law.gain()[step][a][s] * (state[s] - law.reference()[step][s]);
      }
    }
    return new Advice(law.nominal()[step], shares, law.act(step, state));
  }
}
