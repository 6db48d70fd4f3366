package org.feedpilot.engine.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.forecast.Explanation.Contribution;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.process.State;

/**
 * The rest of a batch, from one estimate. It is exact for a linear model, given the draws. Every
 * forecast uses the same random numbers, so two differ only where their inputs do. Threads may
 * share it.
 */
public final class Forecast {
  /** The mean's sampling error is then a sixth of the model's own standard deviation. */
  private static final int DRAWS = 36;

  private static final long SEED = 1;

  private final Model model;
  private final Bioprocess process;
  private final double[] estimate;

  /** The last grid point at or before now. */
  private final int point;

  private final double[] hours;
  private final Horizon horizon;
  private final Horizon unadapted;
  private final double[] settled;
  private final List<Future> futures;

  /** One posterior draw: its undisturbed course, and what could disturb it. */
  private record Future(
      Dynamics dynamics, LinearisedTrajectory calm, Disturbance noise, Disturbance doubt) {}

  /** A quantity under one draw. */
  private record Outcome(double calm, UncertaintyEffect noise, UncertaintyEffect doubt) {}

  private Forecast(Model model, Plan plan, Estimate from, int draws) {
    Grid grid = model.process().grid();
    this.model = model;
    this.process = model.process();
    this.estimate = from.state();
    this.point = grid.pointAt(from.hours());
    this.hours = Arrays.copyOfRange(grid.times(), point, grid.steps() + 1);
    hours[0] = Math.min(from.hours(), grid.end());
    Plan adapted = plan.adapted(from.factors());
    this.unadapted = new Horizon(process, plan, hours);
    this.settled = adapted.now(process, grid.stepAt(from.hours()), estimate);
    this.horizon = new Horizon(process, adapted, hours);
    this.futures = IntStream.range(0, draws).mapToObj(d -> future(from.belief(), d)).toList();
  }

  public static Forecast of(Model model, Plan plan, Estimate from) {
    return of(model, plan, from, DRAWS);
  }

  /** From so many posterior draws, at least two. Its cost is proportional to them. */
  public static Forecast of(Model model, Plan plan, Estimate from, int draws) {
    if (draws < 2) {
      throw new IllegalArgumentException("A forecast needs at least two draws.");
    }
    return new Forecast(model, plan, from, draws);
  }

  /** The hour of the estimate, then every later grid point. */
  public double[] hours() {
    return hours.clone();
  }

  /** A state at each of the {@link #hours}. It means nothing unless the model tracks the state. */
  public List<Prediction> state(int state) {
    return IntStream.range(0, hours.length).mapToObj(k -> at(k, state)).toList();
  }

  public Prediction harvest(int state) {
    return at(hours.length - 1, state);
  }

  /** An action's mean over the draws, from each of the {@link #hours} to the next. */
  public double[] action(int action) {
    return IntStream.range(0, hours.length - 1)
        .mapToDouble(k -> mean(futures.stream().mapToDouble(f -> f.calm.actions()[k][action])))
        .toArray();
  }

  /** The whole batch's reward. The batch supplies the states and actions before now. */
  public Prediction reward(Batch soFar) {
    Grid grid = process.grid();
    double[][] states = soFar.statesOn(grid);
    double[][] actions = soFar.actionsOn(grid);
    Arrays.stream(states).forEach(row -> fillGaps(row, estimate));
    Arrays.stream(actions).forEach(row -> fillGaps(row, process.idle()));
    double done = point < grid.steps() ? (hours[0] - grid.time(point)) / grid.duration(point) : 0;
    double[] blend = soFar.actionsOver(grid.time(point), hours[0]);
    fillGaps(blend, settled);
    Arrays.setAll(blend, j -> done * blend[j] + (1 - done) * settled[j]);

    Function<LinearisedTrajectory, Reward.Gradient> reward =
        course -> {
          System.arraycopy(course.states(), 0, states, point, hours.length);
          System.arraycopy(course.actions(), 0, actions, point, hours.length - 1);
          if (point < grid.steps()) {
            actions[point] = blend;
          }
          return process.reward().gradient(states, actions);
        };
    ToDoubleFunction<LinearisedTrajectory> value = course -> reward.apply(course).value();
    return pool(
        future -> {
          Reward.Gradient calm = reward.apply(future.calm);
          double[][] c = Arrays.copyOfRange(calm.byState(), point, states.length);
          double[][] b = Arrays.copyOfRange(calm.byAction(), point, actions.length);
          DMatrixRMaj[] p = future.calm.sensitivity(c, b, settled.length).byState();
          return new Outcome(calm.value(), future.noise.of(value, p), future.doubt.of(value, p));
        },
        Double.NEGATIVE_INFINITY);
  }

  /** The state, volume aside, whose harvest adds most to the reward of a law's planned batch. */
  public static int product(Model model, Law law) {
    double[][] planned = law.reference();
    int last = planned.length - 1;
    double[] worth = model.process().reward().gradient(planned, law.nominal()).byState()[last];
    List<State> states = model.process().states();
    return IntStream.range(0, worth.length)
        .filter(i -> model.tracks(i) && Unit.of(states.get(i).unit()).to(Unit.of("L")).isEmpty())
        .boxed()
        .max(Comparator.comparingDouble(i -> worth[i] * Math.abs(planned[last][i])))
        .orElse(0);
  }

  /** Shapley values for one harvest state, against the batch that this law plans. */
  public Explanation explain(int state, Law law) {
    int n = estimate.length;
    int step = process.grid().stepAt(hours[0]);
    double[] planned = planned(law);
    double[] nominal = process.admissible(step, law.nominal()[step], null);
    Gaussian onPlan = certain(planned);
    double baseline = 0;
    double[] effects = new double[n + settled.length];
    for (int d = 0; d < futures.size(); d++) {
      UniformRandomProvider random = Seeds.stream(SEED, d);
      Dynamics usual = model.draw(onPlan, random).dynamics();
      baseline += unadapted.roll(usual, planned, nominal).harvest()[state] / futures.size();
      LinearisedTrajectory calm = futures.get(d).calm;
      double[] values =
          new Shapley(horizon, futures.get(d).dynamics, state)
              .values(calm, join(calm.states()[0], settled), join(planned, nominal), random);
      Arrays.setAll(effects, i -> effects[i] + values[i] / futures.size());
    }
    List<Contribution> inputs = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      State input = process.states().get(i);
      if (model.tracks(i) && (process.present(point, i) || effects[i] != 0)) {
        inputs.add(
            new Contribution(input.name(), input.unit(), estimate[i], planned[i], effects[i]));
      }
    }
    for (int j = 0; j < settled.length; j++) {
      Action input = process.actions().get(j);
      if (process.acts(step, j) && hours.length > 1) {
        inputs.add(
            new Contribution(input.name(), input.unit(), settled[j], nominal[j], effects[n + j]));
      }
    }
    double forecast = harvest(state).mean();
    double explained = baseline + inputs.stream().mapToDouble(Contribution::effect).sum();
    return new Explanation(baseline, List.copyOf(inputs), forecast - explained, forecast);
  }

  private Future future(Gaussian belief, int index) {
    UniformRandomProvider random = Seeds.stream(SEED, index);
    Draw draw = model.draw(belief, random);
    double[] start = draw.state().mean();
    LinearisedTrajectory calm = horizon.roll(draw.dynamics(), start, settled);
    Function<double[][], LinearisedTrajectory> roll =
        kicks -> horizon.roll(draw.dynamics(), start, settled, kicks);
    Disturbance doubt = Disturbance.atStart(calm, draw.state().covariance(), roll, random);
    return new Future(draw.dynamics(), calm, Disturbance.onTheWay(calm, roll, random), doubt);
  }

  private Prediction at(int k, int state) {
    return pool(
        f -> new Outcome(f.calm.states()[k][state], f.noise.of(k, state), f.doubt.of(k, state)),
        process.states().get(state).floor());
  }

  /** The law of total variance: the variance between the draws is the model's share. */
  private Prediction pool(Function<Future, Outcome> quantity, double floor) {
    List<Outcome> draws = futures.stream().map(quantity).toList();
    double calm = mean(draws.stream().mapToDouble(Outcome::calm));
    double between = draws.stream().mapToDouble(d -> (d.calm - calm) * (d.calm - calm)).sum();
    UncertaintyEffect.Effect noise =
        UncertaintyEffect.pool(draws.stream().map(Outcome::noise).toList());
    UncertaintyEffect.Effect doubt =
        UncertaintyEffect.pool(draws.stream().map(Outcome::doubt).toList());
    return new Prediction(
        Math.max(floor, calm + noise.shift() + doubt.shift()),
        between / (draws.size() - 1),
        noise.variance(),
        doubt.variance(),
        floor);
  }

  /** The law's reference, interpolated to now. */
  private double[] planned(Law law) {
    Grid grid = process.grid();
    int step = grid.stepAt(hours[0]);
    double done = (hours[0] - grid.time(step)) / grid.duration(step);
    double[][] reference = law.reference();
    return IntStream.range(0, estimate.length)
        .mapToDouble(i -> (1 - done) * reference[step][i] + done * reference[step + 1][i])
        .toArray();
  }

  /** A belief that is sure of these states, and has learnt nothing of the hidden factors. */
  private Gaussian certain(double[] states) {
    Gaussian belief = model.start().copy();
    System.arraycopy(states, 0, belief.mean(), 0, states.length);
    for (int i = 0; i < states.length; i++) {
      for (int j = 0; j < belief.mean().length; j++) {
        belief.covariance().set(i, j, 0);
        belief.covariance().set(j, i, 0);
      }
    }
    return belief;
  }

  private static double mean(DoubleStream values) {
    return values.average().orElseThrow();
  }

  private static double[] join(double[] states, double[] actions) {
    return DoubleStream.concat(Arrays.stream(states), Arrays.stream(actions)).toArray();
  }

  private static void fillGaps(double[] row, double[] fallback) {
    Arrays.setAll(row, i -> Double.isNaN(row[i]) ? fallback[i] : row[i]);
  }
}
