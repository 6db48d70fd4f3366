package org.feedpilot.engine.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.forecast.Course.Moments;
import org.feedpilot.engine.forecast.Course.Sensitivity;
import org.feedpilot.engine.forecast.Explanation.Contribution;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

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
  private final Plan plan;
  private final double[] estimate;

  /** The last grid point at or before now. */
  private final int point;

  private final double[] hours;
  private final double[] settled;
  private final List<Course> courses;
  private final List<Moments[][]> moments;

  private Forecast(Model model, Plan plan, Estimate from, int draws) {
    Grid grid = model.process().grid();
    this.model = model;
    this.process = model.process();
    this.plan = plan;
    this.estimate = from.state();
    this.point = grid.pointAt(from.hours());
    this.hours = Arrays.copyOfRange(grid.times(), point, grid.steps() + 1);
    hours[0] = Math.min(from.hours(), grid.end());
    this.settled = plan.now(process, grid.stepAt(from.hours()), estimate);
    this.courses = courses(from.belief(), settled, draws);
    this.moments = courses.stream().map(Course::moments).toList();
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

  /** An action's expected value from each of the {@link #hours} to the next. */
  public double[] action(int action) {
    return IntStream.range(0, hours.length - 1)
        .mapToDouble(
            k -> courses.stream().mapToDouble(c -> c.actions[k][action]).average().orElseThrow())
        .toArray();
  }

  /** The whole batch's reward. Only what came before now is read from the batch. */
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

    List<Moments> draws = new ArrayList<>();
    for (Course course : courses) {
      System.arraycopy(course.states, 0, states, point, course.states.length);
      System.arraycopy(course.actions, 0, actions, point, course.actions.length);
      if (point < grid.steps()) {
        actions[point] = blend;
      }
      Reward.Gradient reward = process.reward().gradient(states, actions);
      Sensitivity spread =
          course.sensitivity(
              Arrays.copyOfRange(reward.byState(), point, states.length),
              Arrays.copyOfRange(reward.byAction(), point, actions.length),
              settled.length);
      draws.add(new Moments(reward.value(), spread.noiseVariance(), spread.estimateVariance()));
    }
    return Prediction.pool(draws, Double.NEGATIVE_INFINITY);
  }

  /** The state, volume aside, whose harvest adds most to the reward of a law's planned batch. */
  public static int product(Model model, Law law) {
    double[][] planned = law.reference();
    int last = planned.length - 1;
    double[] worth = model.process().reward().gradient(planned, law.nominal()).byState()[last];
    int volume = model.process().vessel().map(Vessel::volume).orElse(-1);
    return IntStream.range(0, worth.length)
        .filter(i -> model.tracks(i) && i != volume)
        .boxed()
        .max(Comparator.comparingDouble(i -> worth[i] * Math.abs(planned[last][i])))
        .orElse(0);
  }

  /**
   * Shapley values for one harvest state, against the batch that this law plans. An input's value
   * is its distance from plan times the harvest's derivative by it. The derivative is the mean of
   * those at this batch and at the planned one, which is exact up to a quadratic. It costs as much
   * again as the forecast.
   */
  public Explanation explain(int state, Law law) {
    int n = estimate.length;
    int step = process.grid().stepAt(hours[0]);
    double[] planned = planned(law);
    double[] nominal = process.admissible(step, law.nominal()[step], null);
    List<Course> onPlan = courses(certain(planned), nominal, courses.size());
    double[] slope = new double[n + settled.length];
    for (List<Course> end : List.of(courses, onPlan)) {
      for (Course course : end) {
        Sensitivity by = course.sensitivity(state, settled.length);
        for (int i = 0; i < slope.length; i++) {
          slope[i] += (i < n ? by.byState()[i] : by.byAction()[i - n]) / (2 * courses.size());
        }
      }
    }
    List<Contribution> inputs = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      State input = process.states().get(i);
      double effect = slope[i] * (estimate[i] - planned[i]);
      if (model.tracks(i) && (process.present(point, i) || effect != 0)) {
        inputs.add(new Contribution(input.name(), input.unit(), estimate[i], planned[i], effect));
      }
    }
    for (int j = 0; j < settled.length; j++) {
      Action input = process.actions().get(j);
      double effect = slope[n + j] * (settled[j] - nominal[j]);
      if (process.acts(step, j) && hours.length > 1) {
        inputs.add(new Contribution(input.name(), input.unit(), settled[j], nominal[j], effect));
      }
    }
    double baseline = onPlan.stream().mapToDouble(c -> c.harvest()[state]).average().orElseThrow();
    double forecast = harvest(state).mean();
    double explained = inputs.stream().mapToDouble(Contribution::effect).sum();
    return new Explanation(
        baseline, List.copyOf(inputs), forecast - baseline - explained, forecast);
  }

  private List<Course> courses(Gaussian belief, double[] now, int draws) {
    return IntStream.range(0, draws)
        .mapToObj(d -> model.draw(belief, Seeds.stream(SEED, d)))
        .map(draw -> new Course(process, draw, plan, hours, now))
        .toList();
  }

  private Prediction at(int k, int state) {
    return Prediction.pool(
        moments.stream().map(draw -> draw[k][state]).toList(), process.states().get(state).floor());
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

  private static void fillGaps(double[] row, double[] fallback) {
    Arrays.setAll(row, i -> Double.isNaN(row[i]) ? fallback[i] : row[i]);
  }
}
