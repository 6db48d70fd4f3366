package org.feedpilot.engine.forecast;

import java.util.Arrays;
import java.util.NavigableMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/** How a batch will be fed from now on: by a feedback law, or by fixed actions. */
public final class Plan {
  /** A step's actions, and their Jacobian by the states. */
  record Choice(double[] actions, DMatrixRMaj byState) {
    static Choice fixed(double[] actions, int states) {
      return new Choice(actions, new DMatrixRMaj(actions.length, states));
    }
  }

  private final @Nullable Law law;
  private final double[][] actions;
  private final double @Nullable [] held;
  private final @Nullable NavigableMap<Double, Jump> jumps;

  private Plan(
      @Nullable Law law,
      double[][] actions,
      double @Nullable [] held,
      @Nullable NavigableMap<Double, Jump> jumps) {
    this.jumps = jumps;
    this.law = law;
    this.actions = actions;
    this.held = held;
  }

  /** By a law, within the actions' limits. */
  public static Plan following(Law law) {
    return new Plan(law, law.nominal(), null, null);
  }

  /** In open loop, with a row of actions for every step of the batch. */
  public static Plan fixed(double[][] actions) {
    return new Plan(null, actions, null, null);
  }

  /**
   * The same, with samples and doses at their own hours in place of the steps' starts. Its forecast
   * is of the states alone, at those hours too.
   */
  public static Plan fixed(double[][] actions, NavigableMap<Double, Jump> jumps) {
    return new Plan(null, actions, null, jumps);
  }

  /**
   * This plan, but with these actions until the current step ends. Their doses are given now, and a
   * NaN is left to the plan.
   */
  public Plan holding(double[] current) {
    return new Plan(law, actions, current.clone(), jumps);
  }

  /** This plan, adapted to the present estimate of the hidden factors, which then stays fixed. */
  Plan adapted(double[] factors) {
    return law == null ? this : new Plan(law.adapted(factors), actions, held, jumps);
  }

  /** Now, then every later grid point and jump up to the harvest. */
  double[] hours(Grid grid, double now) {
    double harvest = grid.time(law == null ? actions.length : law.harvest());
    DoubleStream own =
        jumps == null
            ? DoubleStream.empty()
            : jumps.keySet().stream()
                .mapToDouble(Double::doubleValue)
                .filter(
                    hours ->
                        Math.abs(hours - grid.time(grid.nearestPoint(hours))) > Series.INSTANT);
    DoubleStream later =
        DoubleStream.concat(DoubleStream.of(grid.times()), own)
            .filter(hours -> hours > now + Series.INSTANT && hours <= harvest)
            .sorted();
    return DoubleStream.concat(DoubleStream.of(Math.min(now, grid.end())), later).toArray();
  }

  /** What is drawn and given at one of those hours, from which these actions hold. */
  Jump jump(Model model, double hours, double[] chosen) {
    if (jumps != null) {
      return jumps.subMap(hours - Series.INSTANT, hours + Series.INSTANT).values().stream()
          .findFirst()
          .orElseGet(() -> new Jump(0, new double[chosen.length]));
    }
    int step = model.process().grid().stepAt(hours);
    return new Jump(
        hours < model.process().grid().time(step) + Series.INSTANT ? model.sample(step) : 0,
        chosen);
  }

  /** The actions of the current step. They are already decided, so every draw shares them. */
  double[] now(Bioprocess process, double hours, double[] estimate) {
    double[] chosen =
        withoutPastDoses(
            process, hours, choose(process, process.grid().stepAt(hours), estimate, null).actions);
    double[] given = held == null ? chosen : held;
    Arrays.setAll(chosen, j -> Double.isNaN(given[j]) ? chosen[j] : given[j]);
    return chosen;
  }

  /** After a step's start, its doses have been given. */
  static double[] withoutPastDoses(Bioprocess process, double hours, double[] actions) {
    boolean past = hours > process.grid().time(process.grid().stepAt(hours)) + Series.INSTANT;
    return IntStream.range(0, actions.length)
        .mapToDouble(j -> past && process.actions().get(j).dose() ? 0 : actions[j])
        .toArray();
  }

  /** A saturated action has no gain. */
  Choice choose(Bioprocess process, int step, double[] state, double @Nullable [] previous) {
    if (law == null) {
      return Choice.fixed(actions[step], state.length);
    }
    int n = state.length;
    double[] wanted = law.act(step, state);
    Choice choice = Choice.fixed(process.admissible(step, wanted, previous), n);
    for (int j = 0; j < wanted.length; j++) {
      if (choice.actions[j] == wanted[j] && process.acts(step, j)) {
        System.arraycopy(law.gain()[step][j], 0, choice.byState.data, j * n, n);
      }
    }
    return choice;
  }
}
