package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Cap;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.process.State;
import org.jspecify.annotations.Nullable;

/**
 * Finds the feeds that would take a state past its operating limit, or further past it.
 *
 * <p>A state that is past its limit stops the feeds that move it that way, whatever the model says:
 * a model of a healthy culture always expects the excess to be consumed. Any other state is
 * predicted to just after the doses and to the next decision time, and those feeds are cut until it
 * stays within.
 */
final class LimitPredictor {

  private static final int BISECTIONS = 7;

  /** A feed counts if it moves a state by this share of what the strongest feed does. */
  private static final double SIGNIFICANT = 0.1;

  /** One operating limit. The side is 1 for a maximum, and -1 for a minimum. */
  private static final class Bound {
    final int state;
    final int side;
    final double value;

    /**
     * While it counts as passed, the hour since which it is clearly kept, or infinity. Else NaN.
     */
    double keptSince = Double.NaN;

    int @Nullable [] feeds;

    Bound(int state, int side, double value) {
      this.state = state;
      this.side = side;
      this.value = value;
    }

    boolean isPassedBy(double level) {
      return side * (level - value) > 0;
    }
  }

  private final ActiveBatch batch;
  private final Bioprocess process;
  private final List<Bound> bounds = new ArrayList<>();
  private List<Cap> predicted = List.of();

  LimitPredictor(ActiveBatch batch) {
    this.batch = batch;
    this.process = batch.process;
    for (int s = 0; s < process.states().size(); s++) {
      State state = process.states().get(s);
      if (!batch.isVolume(s)) {
        if (Double.isFinite(state.max())) {
          bounds.add(new Bound(s, 1, state.max()));
        }
        if (state.min() > state.floor()) {
          bounds.add(new Bound(s, -1, state.min()));
        }
      }
    }
  }

  /** Stops for the states that are past their limits now. It is cheap enough for every frame. */
  List<Cap> stops() {
    List<Cap> caps = new ArrayList<>();
    for (Bound bound : bounds) {
      if (process.present(batch.step() + 1, bound.state) && isPassed(bound)) {
        IntStream.of(drivingFeeds(bound)).forEach(a -> caps.add(new Cap(a, GuardRule.LIMIT, 0)));
      }
    }
    return caps;
  }

  /**
   * A reading past the limit outranks the estimate. An estimate past it, or a stop in force, yields
   * only to readings that are within by more than the sensor's noise, and a stop to two of them.
   */
  private boolean isPassed(Bound bound) {
    int s = bound.state;
    Model model = batch.pastEnd() ? null : batch.advisor.modelOf(s);
    Estimate estimate = model == null ? null : batch.advisor.estimate().orElse(null);
    double estimated = estimate == null ? Double.NaN : estimate.belief().mean()[s];
    double noise =
        model == null
            ? process.states().get(s).noise() * Math.abs(bound.value)
            : model.sensorSd(s, bound.value);
    double room = bound.side * (bound.value - measured(s));
    if (room < 0 || (bound.isPassedBy(estimated) && !(room > 2 * noise))) {
      bound.keptSince = Double.POSITIVE_INFINITY;
    } else if (!Double.isNaN(bound.keptSince)) {
      double kept = bound.keptSince < batch.hours() ? Double.NaN : batch.hours();
      bound.keptSince = room < noise ? Double.POSITIVE_INFINITY : kept;
    }
    return !Double.isNaN(bound.keptSince);
  }

  /** A state's median reading, else its latest assay of the last step, else NaN. */
  private double measured(int s) {
    double probe = batch.sensors.median(s);
    return !Double.isNaN(probe)
        ? probe
        : batch
            .records
            .assays()
            .latest(s)
            .filter(result -> batch.hours() - result.hours() < batch.stepHours())
            .map(Assays.Result::value)
            .orElse(Double.NaN);
  }

  /** Predicts from a new estimate where these values would take the batch. */
  void predict(GuardInput plant, double[] wanted) {
    predicted = cuts(plant, wanted);
  }

  /** What the prediction allows until the next estimate. */
  List<Cap> predicted() {
    return predicted;
  }

  /** Cuts of these values, for the states that they would take past their limits. */
  List<Cap> cuts(GuardInput plant, double[] wanted) {
    double[] actions = Guard.bounded(plant, wanted);
    double[] given = plant.doses().given();
    List<Cap> caps = new ArrayList<>();
    for (Bound bound : batch.pastEnd() ? List.<Bound>of() : bounds) {
      if (process.present(batch.step() + 1, bound.state) && overshoots(bound, actions)) {
        double low = 0;
        double high = 1;
        for (int k = 0; k < BISECTIONS; k++) {
          double share = (low + high) / 2;
          if (overshoots(bound, cutTo(share, bound, actions, given))) {
            high = share;
          } else {
            low = share;
          }
        }

        for (int a : drivingFeeds(bound)) {
          caps.add(
              new Cap(a, GuardRule.LIMIT, plant.doses().rest(a, low * (actions[a] + given[a]))));
        }
      }
    }
    return caps;
  }

  /** A dose's share is of its whole, so that giving one dose takes nothing from another. */
  private double[] cutTo(double share, Bound bound, double[] actions, double[] given) {
    double[] cut = actions.clone();
    IntStream.of(drivingFeeds(bound))
        .forEach(a -> cut[a] = Math.max(0, share * (actions[a] + given[a]) - given[a]));
    return cut;
  }

  private boolean overshoots(Bound bound, double[] actions) {
    Model model = batch.advisor.modelOf(bound.state);
    Estimate now = batch.advisor.estimate().orElse(null);
    try {
      return model != null && now != null && passes(bound, model, now, actions);
    } catch (DivergenceException diverged) {
      return false;
    }
  }

  /** The estimate is from before its own hour's sample and doses, so those are added. */
  private boolean passes(Bound bound, Model model, Estimate now, double[] actions) {
    Grid grid = process.grid();
    double[] belief = now.belief().mean().clone();
    boolean dosing = !new Jump(0, actions).isEmpty(process);
    if (process.hasJumps()) {
      Jump jump = batch.records.log().jumpAt(now.hours());
      Vectors.add(jump.doses(), 1, actions);
      if (dosing
          && bound.isPassedBy(jump.apply(process, belief, now.hours()).state()[bound.state])) {
        return true;
      }
      belief = model.jump(belief, jump, now.hours()).belief(belief);
    }
    int first = grid.stepAt(now.hours());
    int last =
        batch.schedule.isEarly(now.hours()) && (dosing || batch.step() > first) ? first + 1 : first;
    for (int step = first; step <= last; step++) {
      double[] state =
          model.predict(
              belief,
              ofWholeStep(step, actions, step == last),
              Math.max(now.hours(), grid.time(step)),
              grid.time(step + 1));
      System.arraycopy(state, 0, belief, 0, state.length);
    }
    return bound.isPassedBy(belief[bound.state]);
  }

  /** A network knows no jumps, and takes each step's doses among its actions. */
  private double[] ofWholeStep(int step, double[] actions, boolean withRest) {
    double[] whole = actions.clone();
    for (int a = 0; a < whole.length; a++) {
      if (process.actions().get(a).dose()) {
        whole[a] = (withRest ? actions[a] : 0) + batch.givenFor(step, a);
      }
    }
    return whole;
  }

  /** The feeds that move a state towards its limit: by the balance, else by the model, else all. */
  private int[] drivingFeeds(Bound bound) {
    if (bound.feeds == null) {
      double[] effects = effectsOn(bound.state);
      int[] feeds = IntStream.range(0, effects.length).filter(batch.limits()::isFeed).toArray();
      double least =
          SIGNIFICANT * IntStream.of(feeds).mapToDouble(a -> Math.abs(effects[a])).max().orElse(0);
      bound.feeds = IntStream.of(feeds).filter(a -> bound.side * effects[a] > least).toArray();
    }
    return bound.feeds;
  }

  private double[] effectsOn(int s) {
    double[] effects = new double[process.actions().size()];
    var balance = process.balance().filter(it -> it.isFed(s));
    Arrays.setAll(effects, a -> balance.isEmpty() || balance.get().contents()[a][s] > 0 ? 1 : 0);
    return balance.isPresent() ? effects : batch.advisor.effects(s).orElse(effects);
  }
}
