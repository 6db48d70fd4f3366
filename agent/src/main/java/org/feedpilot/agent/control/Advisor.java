package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Gaussian;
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
  private @Nullable Estimate atDecision;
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
      attempt(filter -> filter.apply(hours, withDoses(flows, a -> Double.NaN)));
    }
  }

  /** Takes a sample or a dose, and ignores other entries. */
  void jump(LogEntry entry) {
    if (entry.kind() == LogEntry.Kind.SAMPLE) {
      attempt(filter -> filter.sample(entry.hours(), entry.value()));
    } else if (entry.kind() == LogEntry.Kind.DOSE) {
      attempt(
          filter -> filter.dose(entry.hours(), process.actionIndex(entry.name()), entry.value()));
    }
  }

  void observe(double hours, int state, double value) {
    attempt(filter -> filter.observe(hours, state, value));
  }

  void measure(double hours, String measurement, double value) {
    attempt(filter -> filter.measure(hours, measurement, value));
  }

  void assay(Assays.Result result) {
    attempt(filter -> filter.assay(result.hours(), result.state(), result.value()));
  }

  /** Takes back an assay. Those that stand are given again, as it may have displaced one. */
  void retract(Assays.Result voided, Assays standing) {
    attempt(filter -> filter.retract(voided.hours(), voided.state()));
    standing.of(voided.state()).forEach(this::assay);
  }

  /** Replaces all flows before this hour by these, each of which holds until its next. */
  void reapply(List<Series> rates, double until) {
    attempt(Estimator::forgetApplied);
    applied = new double[0];
    rates.stream()
        .flatMapToDouble(rate -> Arrays.stream(rate.times()))
        .filter(hours -> hours < until)
        .sorted()
        .distinct()
        .forEach(
            hours ->
                apply(
                    hours,
                    rates.stream().mapToDouble(rate -> StepFunctions.at(rate, hours)).toArray()));
  }

  void estimateAt(double hours) {
    atDecision = null;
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
        Transition step = policy.model().step(belief, actions, t);
        for (int a = 0; a < effects.length; a++) {
          Action action = process.actions().get(a);
          effects[a] += step.byAction().get(state, a) * action.range();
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

  double[] recipeOrPlan(int step) {
    return process.hasRecipe() ? process.recipe(step) : nominal(step);
  }

  /** What the plant's pumps are taken to do if nothing shows otherwise. Every frame needs it. */
  double[] usual(int step) {
    if (step != usualStep) {
      usualStep = step;
      usual = withDoses(recipeOrPlan(step), a -> 0);
    }
    return usual;
  }

  private double[] withDoses(double[] values, IntToDoubleFunction dose) {
    return IntStream.range(0, values.length)
        .mapToDouble(a -> process.actions().get(a).dose() ? dose.applyAsDouble(a) : values[a])
        .toArray();
  }

  // wanted = nominal[t] + gain[t] (estimate - reference), with the nominal adapted to this batch.
  Advice advise(int step, BatchLog log) {
    double[][] shares = new double[process.actions().size()][process.states().size()];
    Estimate basis = atDecision(step, log).orElse(null);
    if (policy == null || basis == null) {
      return new Advice(nominal(step), shares, nominal(step));
    }
    double[] state = basis.state();
    Law law = policy.law().adapted(basis.factors());
    for (int a = 0; a < shares.length; a++) {
      for (int s = 0; s < state.length; s++) {
        shares[a][s] = law.gain()[step][a][s] * (state[s] - law.reference()[step][s]);
      }
    }
    return new Advice(law.nominal()[step], shares, law.act(step, state));
  }

  /** The estimate, moved to a step's start and to before that decision's samples and doses. */
  Optional<Estimate> atDecision(int step, BatchLog log) {
    double hours = process.grid().time(step);
    if (policy != null && estimate != null && (atDecision == null || atDecision.hours() != hours)) {
      Estimate now = estimate;
      Law law = policy.law();
      attempt(
          filter ->
              atDecision =
                  process.hasJumps() || now.hours() < hours - Series.INSTANT
                      ? alongModel(filter, now, step, log)
                      : moved(now, hours, alongPlan(law, now, step)));
    }
    return estimate == null ? Optional.empty() : Optional.ofNullable(atDecision);
  }

  /** Between grid times the reference has moved on, so the estimate is taken back along it. */
  private double[] alongPlan(Law law, Estimate now, int step) {
    double late = now.hours() - process.grid().time(step);
    double gone = late > Series.INSTANT ? Math.min(1, late / process.grid().duration(step)) : 0;
    double[] state = now.state();
    Arrays.setAll(
        state, s -> state[s] - gone * (law.reference()[step + 1][s] - law.reference()[step][s]));
    return state;
  }

  // With both predictions made from before the decision's first sample or dose:
  //   x(decision) = predicted(decision, without them) + estimate(read) - predicted(read, with them)
  // "read" is the hour of the latest reading, so neither time nor a later dose moves the result.
  private Estimate alongModel(Estimator filter, Estimate now, int step, BatchLog log) {
    double hours = process.grid().time(step);
    double from =
        Math.min(
            Math.min(hours, now.hours()),
            log.firstJumpFrom(DoseSchedule.opens(process.grid(), step)));
    double read = Math.max(from, Math.min(now.hours(), filter.lastReading()));
    Estimate informed = read < now.hours() - Series.INSTANT ? filter.at(read) : now;
    double[] state = informed.state();
    if (Math.max(hours, read) - from > Series.INSTANT) {
      double[] without = filter.predict(from, hours, false);
      double[] with = filter.predict(from, read, true);
      Arrays.setAll(
          state, s -> Math.max(process.states().get(s).floor(), without[s] + state[s] - with[s]));
    }
    return moved(informed, hours, state);
  }

  private static Estimate moved(Estimate estimate, double hours, double[] state) {
    Gaussian belief = estimate.belief().copy();
    System.arraycopy(state, 0, belief.mean(), 0, state.length);
    return new Estimate(
        hours, belief, estimate.size(), estimate.doubted(), estimate.logLikelihood());
  }
}
