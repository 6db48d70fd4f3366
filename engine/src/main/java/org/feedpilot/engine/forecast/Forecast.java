package org.feedpilot.engine.forecast;

import static org.apache.commons.lang3.ArrayUtils.addAll;
import static org.ejml.dense.row.CommonOps_DDRM.diag;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.forecast.Explanation.Contribution;
import org.feedpilot.engine.forecast.UncertaintyEffect.Moments;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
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
  private final double[] current;
  private final List<PosteriorDraw> posterior;

  /** One posterior draw: its nominal trajectory, and the two disturbances of it. */
  private record PosteriorDraw(
      Dynamics dynamics, LinearisedTrajectory nominal, Disturbance noise, Disturbance estimation) {}

  /** A quantity under one draw. */
  private record DrawResult(
      double nominal, UncertaintyEffect noise, UncertaintyEffect estimation) {}

  private Forecast(Model model, Plan plan, Estimate from, int draws) {
    Grid grid = model.process().grid();
    this.model = model;
    this.process = model.process();
    this.estimate = from.state();
    this.point = grid.pointAt(from.hours());
    this.hours = plan.hours(grid, from.hours());
    Plan adapted = plan.adapted(from.factors());
    this.unadapted = new Horizon(model, plan, hours);
    this.current = adapted.now(process, from.hours(), estimate);
    this.horizon = new Horizon(model, adapted, hours);
    this.posterior =
        IntStream.range(0, draws).mapToObj(d -> posteriorDraw(from.belief(), d)).toList();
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

  /** The hour of the estimate, then every later grid point up to the harvest. */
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
        .mapToDouble(k -> mean(posterior.stream().mapToDouble(f -> f.nominal.actions()[k][action])))
        .toArray();
  }

  /** The whole batch's reward. The batch supplies the states and actions before now. */
  public Prediction reward(Batch soFar) {
    return reward(soFar, process.reward());
  }

  /** The same by another reward of the same variables and times, as for other prices. */
  public Prediction reward(Batch soFar, Reward worth) {
    int harvest = point + hours.length - 1;
    Function<LinearisedTrajectory, Reward.Gradient> reward = rewardAt(harvest, soFar, worth);
    ToDoubleFunction<LinearisedTrajectory> value = trajectory -> reward.apply(trajectory).value();
    return pool(
        draw -> {
          Reward.Gradient nominal = reward.apply(draw.nominal);
          double[][] c = Arrays.copyOfRange(nominal.byState(), point, harvest + 1);
          double[][] b = Arrays.copyOfRange(nominal.byAction(), point, harvest);
          DMatrixRMaj[] p = draw.nominal.sensitivity(c, b, current.length).byState();
          return new DrawResult(
              nominal.value(), draw.noise.of(value, p), draw.estimation.of(value, p));
        },
        Double.NEGATIVE_INFINITY);
  }

  /**
   * The hour from which going on stops paying: that of the greatest mean reward, if the law feeds
   * until then.
   */
  public static double bestHarvest(Model model, Law law, Estimate from, Batch soFar) {
    var whole = of(model, Plan.following(law.harvestingAt(law.nominal().length)), from);
    Map<Integer, Double> rewards = new TreeMap<>();
    for (int k = 0; k < whole.hours.length; k++) {
      var reward = whole.rewardAt(whole.point + k, soFar, whole.process.reward());
      double mean =
          mean(whole.posterior.stream().mapToDouble(draw -> reward.apply(draw.nominal).value()));
      rewards.put(k, Double.isNaN(mean) ? Double.NEGATIVE_INFINITY : mean);
    }
    return whole.hours[Collections.max(rewards.entrySet(), Map.Entry.comparingByValue()).getKey()];
  }

  /** A trajectory's reward, were it harvested at this grid point. */
  private Function<LinearisedTrajectory, Reward.Gradient> rewardAt(
      int harvest, Batch soFar, Reward worth) {
    Grid grid = process.grid();
    double[][] states = soFar.statesOn(grid);
    double[][] actions = new double[harvest][];
    Arrays.setAll(actions, t -> soFar.actionsOver(grid.time(t), grid.time(t + 1)));
    Arrays.stream(states).forEach(row -> fillGaps(row, estimate));
    Arrays.stream(actions).forEach(row -> fillGaps(row, process.idle()));
    double done = point < grid.steps() ? (hours[0] - grid.time(point)) / grid.duration(point) : 0;
    double[] blend = soFar.actionsOver(grid.time(point), hours[0]);
    fillGaps(blend, current);
    Arrays.setAll(
        blend,
        j ->
            process.actions().get(j).dose()
                ? blend[j] + current[j]
                : done * blend[j] + (1 - done) * current[j]);
    return trajectory -> {
      System.arraycopy(trajectory.states(), 0, states, point, harvest - point + 1);
      System.arraycopy(trajectory.actions(), 0, actions, point, harvest - point);
      if (point < harvest) {
        actions[point] = blend;
      }
      return worth.gradient(states, actions);
    };
  }

  /**
   * The state, other than a volume, whose harvest adds most to the reward of a law's planned batch.
   */
  public static int product(Model model, Law law) {
    double[][] planned = law.reference();
    int last = planned.length - 1;
    double[] value = model.process().reward().gradient(planned, law.nominal()).byState()[last];
    List<State> states = model.process().states();
    return IntStream.range(0, value.length)
        .filter(i -> model.tracks(i) && !Unit.converts(states.get(i).unit(), "L"))
        .boxed()
        .max(Comparator.comparingDouble(i -> value[i] * Math.abs(planned[last][i])))
        .orElse(0);
  }

  /** Shapley values for one harvest state, against the batch that this law plans. */
  public Explanation explain(int state, Law law) {
    int n = estimate.length;
    int step = process.grid().stepAt(hours[0]);
    double[] nominal = process.admissible(step, law.nominal()[step], null);
    // The batch on plan has had its doses, unless this one is still to get some.
    double[] nominalActions =
        new Jump(0, current).isEmpty(process)
            ? Plan.withoutPastDoses(process, hours[0], nominal)
            : nominal;
    double[] planned = planned(law, nominal, Vectors.plus(nominal, -1, nominalActions));
    Gaussian onPlan = exactBelief(planned);
    double baseline = 0;
    double[] effects = new double[n + current.length];
    for (int d = 0; d < posterior.size(); d++) {
      UniformRandomProvider random = Seeds.stream(SEED, d);
      Dynamics usual = model.draw(onPlan, random).dynamics();
      baseline +=
          unadapted.simulate(usual, planned, nominalActions).harvest()[state] / posterior.size();
      LinearisedTrajectory own = posterior.get(d).nominal;
      var shapley = new Shapley(horizon, posterior.get(d).dynamics, state);
      double[] actual = addAll(own.states()[0], current);
      double[] values = shapley.values(own, actual, addAll(planned, nominalActions), random);
      Arrays.setAll(effects, i -> effects[i] + values[i] / posterior.size());
    }
    List<Contribution> inputs = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      State input = process.states().get(i);
      if (model.tracks(i) && (process.present(point, i) || effects[i] != 0)) {
        inputs.add(
            new Contribution(input.name(), input.unit(), estimate[i], planned[i], effects[i]));
      }
    }
    for (int j = 0; j < current.length; j++) {
      Action input = process.actions().get(j);
      if (process.acts(step, j) && hours.length > 1) {
        inputs.add(
            new Contribution(
                input.name(), input.unit(), current[j], nominalActions[j], effects[n + j]));
      }
    }
    double forecast = harvest(state).mean();
    double explained = baseline + inputs.stream().mapToDouble(Contribution::effect).sum();
    return new Explanation(baseline, List.copyOf(inputs), forecast - explained, forecast);
  }

  private PosteriorDraw posteriorDraw(Gaussian belief, int index) {
    UniformRandomProvider random = Seeds.stream(SEED, index);
    Draw draw = model.draw(belief, random);
    double[] start = draw.state().mean();
    LinearisedTrajectory nominal = horizon.simulate(draw.dynamics(), start, current);
    Function<double[][], LinearisedTrajectory> simulate =
        offsets -> horizon.simulate(draw.dynamics(), start, current, offsets);
    // The estimate's error enters now, and process noise at the end of every step.
    var error = new DMatrixRMaj[hours.length];
    var noise = new DMatrixRMaj[hours.length];
    var none = new DMatrixRMaj(start.length, start.length);
    Arrays.setAll(error, k -> k == 0 ? draw.state().covariance() : none);
    Arrays.setAll(noise, k -> k == 0 ? none : diag(nominal.transitions()[k - 1].noiseVariance()));
    var estimation = new Disturbance(nominal, error, simulate, random);
    return new PosteriorDraw(
        draw.dynamics(), nominal, new Disturbance(nominal, noise, simulate, random), estimation);
  }

  private Prediction at(int k, int state) {
    return pool(
        f ->
            new DrawResult(
                f.nominal.states()[k][state], f.noise.of(k, state), f.estimation.of(k, state)),
        process.states().get(state).floor());
  }

  /** The law of total variance: the variance between the draws is the model's share. */
  private Prediction pool(Function<PosteriorDraw, DrawResult> quantity, double floor) {
    List<DrawResult> draws = posterior.stream().map(quantity).toList();
    double nominal = mean(draws.stream().mapToDouble(DrawResult::nominal));
    double between =
        draws.stream().mapToDouble(d -> (d.nominal - nominal) * (d.nominal - nominal)).sum();
    Moments noise = UncertaintyEffect.pool(draws, DrawResult::noise);
    Moments estimation = UncertaintyEffect.pool(draws, DrawResult::estimation);
    return new Prediction(
        Math.max(floor, nominal + noise.shift() + estimation.shift()),
        between / (draws.size() - 1),
        noise.variance(),
        estimation.variance(),
        floor);
  }

  /**
   * The law's reference at this hour. It is interpolated, unless the step began with a jump, in
   * which these doses were given.
   */
  private double[] planned(Law law, double[] actions, double[] given) {
    Grid grid = process.grid();
    int step = grid.stepAt(hours[0]);
    double done = (hours[0] - grid.time(step)) / grid.duration(step);
    double[][] reference = law.reference();
    if (process.hasJumps() && done > 0 && done < 1) {
      double[] belief = exactBelief(reference[step]).mean();
      return model
          .jumpAndAdvance(
              model,
              belief,
              new Jump(model.sample(step), given),
              actions,
              grid.time(step),
              hours[0])
          .state();
    }
    return IntStream.range(0, estimate.length)
        .mapToDouble(i -> (1 - done) * reference[step][i] + done * reference[step + 1][i])
        .toArray();
  }

  /** A belief with no variance in these states, and the prior of the hidden factors. */
  private Gaussian exactBelief(double[] states) {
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

  private static void fillGaps(double[] row, double[] fallback) {
    Arrays.setAll(row, i -> Double.isNaN(row[i]) ? fallback[i] : row[i]);
  }
}
