package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Action;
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
  private @Nullable String failure;
  private double[] usual = {};
  private int usualStep = -1;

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

  void assay(Assays.Result result) {
    attempt(filter -> filter.assay(result.hours(), result.state(), result.value()));
  }

  /** Takes back an assay. Those that stand are given again, as it may have displaced one. */
  void retract(Assays.Result voided, Assays standing) {
    attempt(filter -> filter.retract(voided.hours(), voided.state()));
    standing.of(voided.state()).forEach(this::assay);
  }

  /** Replaces all flows so far by the slopes of these totals, which share their times. */
  void reapply(List<Series> totals) {
    attempt(Estimator::forgetApplied);
    applied = new double[0];
    double[] times = totals.get(0).times();
    for (int k = 0; k + 1 < times.length; k++) {
      double middle = (times[k] + times[k + 1]) / 2;
      apply(times[k], totals.stream().mapToDouble(total -> total.slope(middle)).toArray());
    }
  }

  void estimateAt(double hours) {
    attempt(filter -> estimate = filter.at(hours));
    if (estimate != null && !Arrays.stream(estimate.state()).allMatch(Double::isFinite)) {
      fail("its estimate is not a number");
    }
  }

  // A model that fails must not take the guard and the fallback with it.
  private void attempt(Consumer<Estimator> work) {
    try {
      if (estimator != null) {
        work.accept(estimator);
      }
    } catch (RuntimeException e) {
      StackTraceElement[] trace = e.getStackTrace();
      fail(
          e instanceof DivergenceException || trace.length == 0
              ? String.valueOf(e.getMessage())
              : e + " at " + trace[0]);
    }
  }

  private void fail(String cause) {
    estimate = null;
    estimator = null;
    failure = cause;
  }

  /** A state at the next decision time, under these actions; NaN if the model cannot say. */
  double predict(int state, double[] actions) {
    Estimate now = estimate;
    Model model = modelOf(state);
    if (model == null || now == null) {
      return Double.NaN;
    }
    double until = process.grid().time(process.grid().stepAt(now.hours()) + 1);
    try {
      return model.predict(now.belief().mean(), actions, now.hours(), until)[state];
    } catch (DivergenceException diverged) {
      return Double.NaN;
    }
  }

  /** How far each action's whole range moves a state, summed over the steps of the plan. */
  Optional<double[]> effects(int state) {
    if (policy == null || !policy.model().tracks(state)) {
      return Optional.empty();
    }
    Grid grid = process.grid();
    double[] effects = new double[process.actions().size()];
    try {
      for (int t = 0; t < grid.steps(); t++) {
        double[] belief =
            Arrays.copyOf(policy.law().reference()[t], policy.model().start().mean().length);
        double[] actions = process.admissible(t, nominal(t), null);
        Transition step = policy.model().advance(belief, actions, grid.time(t), grid.time(t + 1));
        for (int a = 0; a < effects.length; a++) {
          Action action = process.actions().get(a);
          effects[a] += step.byAction().get(state, a) * (action.max() - action.min());
        }
      }
    } catch (DivergenceException diverged) {
      return Optional.empty();
    }
    return Optional.of(effects);
  }

  /** The model, if it follows this state. */
  @Nullable Model modelOf(int state) {
    return policy != null && policy.model().tracks(state) ? policy.model() : null;
  }

  Optional<Estimate> estimate() {
    return Optional.ofNullable(estimate);
  }

  EstimateDiagnostics diagnose(double[] readings) {
    return policy == null || estimate == null
        ? EstimateDiagnostics.NONE
        : EstimateDiagnostics.of(process, policy, estimate, readings);
  }

  /** Why the model has failed, if it has. */
  Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** The estimate plus two standard deviations, or NaN if the model does not follow this state. */
  double atMost(int state) {
    return estimate != null && modelOf(state) != null
        ? estimate.state()[state] + 2 * estimate.sd()[state]
        : Double.NaN;
  }

  double[] nominal(int step) {
    return policy == null ? process.recipe(step) : policy.law().nominal()[step];
  }

  /** What the plant is taken to feed if nothing shows otherwise. Every frame needs it. */
  double[] usual(int step) {
    if (step != usualStep) {
      usualStep = step;
      usual = process.hasRecipe() ? process.recipe(step) : nominal(step);
    }
    return usual;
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
