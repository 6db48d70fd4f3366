package org.feedpilot.engine.hybrid;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * A first guess with feedback: each action holds the state that it raises most at half its size.
 *
 * <p>A plan without feedback overfeeds some plants and starves others. A climb from it backs away
 * from the limits into starvation, where one more drop changes nothing and no gradient leads out.
 */
final class Regulator {
  private static final double LEVEL = 0.5;

  /** The share of an error that one step's action takes back. */
  private static final double CORRECTION = 0.7;

  private static final int HALVINGS = 10;

  private final Mechanism mechanism;
  private final Bioprocess process;
  private final Grid grid;
  private final double[] c;

  private Regulator(Mechanism mechanism, double[] c) {
    this.mechanism = mechanism;
    this.process = mechanism.process;
    this.grid = process.grid();
    this.c = c;
  }

  /** For the likeliest plant. There is none if that blows the equations up. */
  static Optional<Law> of(Mechanism mechanism, CoefficientPosterior posterior) {
    try {
      return Optional.of(new Regulator(mechanism, posterior.mean()).from(posterior.start().mean()));
    } catch (DivergenceException e) {
      return Optional.empty();
    }
  }

  private Law from(double[] start) {
    int m = process.actions().size();
    var law =
        new Law(
            new double[grid.steps()][],
            new double[grid.steps()][m][start.length],
            new double[grid.steps() + 1][]);
    DMatrixRMaj effects = step(0, start, process.idle()).jacobian().byAction();
    int[] held = IntStream.range(0, m).map(j -> raisedMost(effects, j)).toArray();
    law.reference()[0] = start;
    for (int t = 0; t < grid.steps(); t++) {
      double[] state = law.reference()[t];
      double[] actions = process.idle();
      for (int j = 0; j < m; j++) {
        actions[j] = holding(t, state, actions.clone(), j, held[j]);
      }
      law.nominal()[t] = process.admissible(t, actions, t == 0 ? null : law.nominal()[t - 1]);
      HybridStep step = step(t, state, law.nominal()[t]);
      DMatrixRMaj byAction = step.jacobian().byAction();
      for (int j = 0; j < m; j++) {
        double effect = byAction.get(held[j], j);
        if (process.acts(t, j) && effect > 0.1 * effects.get(held[j], j) && effect > 0) {
          law.gain()[t][j][held[j]] = -CORRECTION / effect;
        }
      }
      law.reference()[t + 1] = step.state;
    }
    return law;
  }

  private int raisedMost(DMatrixRMaj effects, int action) {
    return IntStream.range(0, effects.numRows)
        .boxed()
        .max(Comparator.comparingDouble(i -> effects.get(i, action) / mechanism.scales.size()[i]))
        .orElseThrow();
  }

  /** The value of action j that ends step t with state i at its level, by bisection. */
  private double holding(int t, double[] state, double[] actions, int j, int i) {
    Action action = process.actions().get(j);
    double low = action.min();
    double high = action.max();
    for (int k = 0; k < HALVINGS; k++) {
      actions[j] = (low + high) / 2;
      if (step(t, state, actions).state[i] < LEVEL * mechanism.scales.size()[i]) {
        low = actions[j];
      } else {
        high = actions[j];
      }
    }
    return low;
  }

  private HybridStep step(int t, double[] state, double[] actions) {
    return mechanism.step(c, state, actions, grid.time(t), grid.time(t + 1));
  }
}
