package org.feedpilot.engine.planning;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Posterior;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.process.State;

/**
 * Proportional control, as an initial law or as a fallback. In the initial law, each action holds
 * the state that it raises most at half its size.
 *
 * <p>A plan without feedback overfeeds some plants and starves others. A search from it backs away
 * from the limits into starvation, where one more drop changes nothing and no gradient leads out.
 */
public final class Regulator {
  private static final double LEVEL = 0.5;

  /** The share of an error that one step's action takes back. */
  private static final double CORRECTION = 0.7;

  private static final int HALVINGS = 10;

  private final Model model;
  private final Bioprocess process;
  private final Grid grid;
  private final double[] sizes;

  private Regulator(Posterior posterior) {
    this.model = posterior.model();
    this.process = model.process();
    this.grid = process.grid();
    this.sizes = posterior.sizes();
  }

  /** For the likeliest plant. There is none if that plant diverges. */
  public static Optional<Law> of(Posterior posterior) {
    try {
      return Optional.of(new Regulator(posterior).law());
    } catch (DivergenceException e) {
      return Optional.empty();
    }
  }

  /**
   * The fallback for a plan that is infeasible, in that its mean path passes a state's upper limit:
   * proportional control of that state alone, about the middle of its limits.
   */
  public static Optional<Learned> fallback(Posterior posterior, Learned plan) {
    var regulator = new Regulator(posterior);
    return IntStream.range(0, regulator.sizes.length)
        .mapToObj(i -> regulator.fallback(plan, i))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private Optional<Learned> fallback(Learned plan, int i) {
    State state = process.states().get(i);
    double level = (Math.max(state.floor(), state.min()) + state.max()) / 2;
    double[][] path = plan.law().reference();
    if (!Double.isFinite(level) || Arrays.stream(path).noneMatch(row -> row[i] > state.max())) {
      return Optional.empty();
    }
    // Effects are read early in the batch, where batches are still alike and the model is best.
    int early = (grid.steps() + 3) / 4;
    double[] hourly = new double[process.actions().size()];
    for (int t = 0; t < early; t++) {
      double[] at = path[t].clone();
      at[i] = state.max();
      double[] effects = step(t, at, plan.law().nominal()[t]).byAction().get2DData()[i];
      Vectors.add(hourly, 1 / (early * grid.duration(t)), effects);
    }
    int j =
        Collections.max(
            IntStream.range(0, hourly.length).boxed().toList(),
            Comparator.comparingDouble(a -> hourly[a] * process.actions().get(a).range()));
    if (!(hourly[j] > 0)) {
      return Optional.empty();
    }
    Law law = Law.openLoop(plan.law().nominal(), sizes.length);
    Arrays.setAll(law.reference(), t -> path[t].clone());
    Arrays.stream(law.reference()).forEach(row -> row[i] = level);
    for (int t = 0; t < grid.steps(); t++) {
      law.nominal()[t][j] = process.actions().get(j).idle();
      law.gain()[t][j][i] = process.acts(t, j) ? -CORRECTION / (hourly[j] * grid.duration(t)) : 0;
    }
    String note =
        ("No plan keeps %1$s within its limit in the model, so the policy is a plain regulator that"
                + " gives %2$s only while %1$s is below %3$s %4$s. It ignores profit and other limits, and its"
                + " forecasts can be far off. Train again once it has fed a few batches.")
            .formatted(
                state.name(),
                process.actions().get(j).name(),
                Numbers.text(level, 3),
                state.unit());
    return Optional.of(new Learned(law.rounded(6), model, List.of(note)).after(plan.notes()));
  }

  private Law law() {
    int m = process.actions().size();
    double[] start = Arrays.copyOf(model.start().mean(), sizes.length);
    Law law = Law.openLoop(new double[grid.steps()][m], start.length);
    DMatrixRMaj effects = step(0, start, process.idle()).byAction();
    int[] held = IntStream.range(0, m).map(j -> raisedMost(effects, j)).toArray();
    law.reference()[0] = start;
    for (int t = 0; t < grid.steps(); t++) {
      double[] state = law.reference()[t];
      double[] actions = process.idle();
      for (int j = 0; j < m; j++) {
        actions[j] = holding(t, state, actions.clone(), j, held[j]);
      }
      law.nominal()[t] = process.admissible(t, actions, t == 0 ? null : law.nominal()[t - 1]);
      Transition step = step(t, state, law.nominal()[t]);
      for (int j = 0; j < m; j++) {
        double effect = step.byAction().get(held[j], j);
        if (process.acts(t, j) && effect > 0.1 * effects.get(held[j], j) && effect > 0) {
          law.gain()[t][j][held[j]] = -CORRECTION / effect;
        }
      }
      law.reference()[t + 1] = step.state();
    }
    return law;
  }

  private int raisedMost(DMatrixRMaj effects, int action) {
    return IntStream.range(0, effects.numRows)
        .boxed()
        .max(Comparator.comparingDouble(i -> effects.get(i, action) / sizes[i]))
        .orElseThrow();
  }

  /** The value of action j that ends step t with state i at its level, by bisection. */
  private double holding(int t, double[] state, double[] actions, int j, int i) {
    Action action = process.actions().get(j);
    double low = action.min();
    double high = action.max();
    for (int k = 0; k < HALVINGS; k++) {
      actions[j] = (low + high) / 2;
      double[] dosed =
          model.jump(belief(state), new Jump(model.sample(t), actions), grid.time(t)).state();
      if (model.predict(belief(dosed), actions, grid.time(t), grid.time(t + 1))[i]
          < LEVEL * sizes[i]) {
        low = actions[j];
      } else {
        high = actions[j];
      }
    }
    return low;
  }

  private Transition step(int t, double[] state, double[] actions) {
    return model.step(belief(state), actions, t);
  }

  /** With every hidden factor at its mean of 0. */
  private double[] belief(double[] state) {
    return Arrays.copyOf(state, model.start().mean().length);
  }
}
