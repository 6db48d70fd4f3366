package org.feedpilot.sandbox.simulation;

import static org.feedpilot.engine.numerics.Statistics.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** Random perturbations of the recipe, like those of a lab's trial batches. */
public final class ExploratoryFeeds {
  private static final double NEAR_RECIPE = 0.7;
  private static final int KNOTS = 14;

  /** The standard deviations of a smooth change's three harmonics. */
  private static final double[] HARMONICS = {0.3, 0.3, 0.2};

  private ExploratoryFeeds() {}

  /** The readings of so many exploring batches. */
  public static List<Batch> batches(Bioprocess plant, Variation variation, int count, long seed) {
    return batches(
        plant,
        variation,
        count,
        seed,
        (culture, random) -> ClosedLoop.run(culture, actions(plant, random)));
  }

  /** The readings of so many batches, each fed with a random stream of its own. */
  public static List<Batch> batches(
      Bioprocess plant,
      Variation variation,
      int count,
      long seed,
      BiFunction<Culture, UniformRandomProvider, SimulatedBatch> feeding) {
    List<Batch> batches = new ArrayList<>();
    for (int b = 0; b < count; b++) {
      SimulatedBatch run =
          feeding.apply(culture(plant, variation, seed, b), Seeds.stream(seed, b, 1));
      batches.add(run.asBatch("b" + (b + 1), plant));
    }
    return List.copyOf(batches);
  }

  /** The culture of a history's batch with this index. */
  public static Culture culture(Bioprocess plant, Variation variation, long seed, int batch) {
    return new Culture(plant, variation, Seeds.derive(seed, batch, 0));
  }

  /** One batch's actions at every step. */
  public static double[][] actions(Bioprocess process, UniformRandomProvider random) {
    Grid grid = process.grid();
    List<Series> plans =
        process.actions().stream().map(action -> plan(action, grid, random)).toList();
    double[][] actions = new double[grid.steps()][];
    Arrays.setAll(actions, t -> values(plans, plan -> plan.interpolated(grid.time(t))));
    return actions;
  }

  /**
   * One batch's actions, as smooth changes to the recipe. With standard normal z for each action,
   * and w = 0.3 z0 + 0.3 z1 cos(πt/T) + 0.2 z2 cos(2πt/T), a feed is its recipe times exp(w). Any
   * other action, such as a temperature, is its recipe plus w times half its range.
   */
  public static double[][] smoothActions(Bioprocess process, UniformRandomProvider random) {
    Grid grid = process.grid();
    double[][] actions = process.recipe();
    for (int j = 0; j < process.actions().size(); j++) {
      Action action = process.actions().get(j);
      double[] z = Seeds.normals(random, HARMONICS.length);
      for (int t = 0; t < actions.length; t++) {
        double w = 0;
        for (int k = 0; k < z.length; k++) {
          w += HARMONICS[k] * z[k] * Math.cos(k * Math.PI * grid.time(t) / grid.end());
        }
        double shift = w * action.range() / 2;
        double recipe = actions[t][j];
        actions[t][j] = action.clamp(isFeed(process, j) ? recipe * Math.exp(w) : recipe + shift);
      }
    }
    return actions;
  }

  private static boolean isFeed(Bioprocess process, int action) {
    return process.fills(action)
        || process.balance().filter(balance -> balance.isFeed(action)).isPresent();
  }

  /**
   * With f the recipe's height above the action's minimum, each knot takes f + z f, or else another
   * knot's height plus z f / 10.
   */
  private static Series plan(Action action, Grid grid, UniformRandomProvider random) {
    double range = action.range();
    Series recipe = action.recipe().orElse(Series.constant(action.min() + range / 4));
    double[] times =
        recipe.size() >= KNOTS / 2
            ? recipe.times()
            : IntStream.range(0, KNOTS).mapToDouble(k -> grid.end() * k / (KNOTS - 1)).toArray();
    double[] heights =
        Arrays.stream(times).map(t -> recipe.interpolated(t) - action.min()).toArray();
    double[] values = Seeds.normals(random, times.length);
    for (int k = 0; k < times.length; k++) {
      double f = heights[k];
      double z = values[k];
      double height =
          random.nextDouble() < NEAR_RECIPE
              ? f + z * (f + range / 1000)
              : heights[random.nextInt(times.length)] + z * f / 10;
      values[k] = action.min() + Math.max(0, height);
    }
    return new Series(times, values);
  }
}
