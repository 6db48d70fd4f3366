package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * One value of all the network's parameters. It is linear until a state would fall through its
 * floor. The state then stops there, and its shortfall acts on the others as one more parent:
 * substrate that was not there makes no product.
 *
 * @param centre [state or action][t], the point that slopes are measured from
 */
public record Network(Bioprocess process, double[][] centre, List<NodeEquation> equations)
    implements Dynamics {
  /** The share of a step's noise variance that grows with the square of the state. */
  private static final double PROPORTIONAL = 0.8;

  /** The noise variance of a state at this level, as a multiple of that at its centre. */
  static double noiseFactor(double level, double centre) {
    double ratio = centre == 0 ? 1 : Math.min(Math.abs(level / centre), 3);
    return 1 - PROPORTIONAL + PROPORTIONAL * ratio * ratio;
  }

  /** A part of a step makes that part of the change, from the deviation from the mean path. */
  @Override
  public Transition advance(double[] state, double[] actions, double from, double to) {
    int n = state.length;
    Grid grid = process.grid();
    int t = grid.stepAt((from + to) / 2);
    double done = Math.min(1, (from - grid.time(t)) / grid.duration(t));
    double share = (to - from) / grid.duration(t);
    double[] x = new double[n];
    double[] variance = new double[n];
    for (int k = 0; k < n; k++) {
      x[k] = state[k] - done * equations.get(k).rise()[t + 1];
      variance[k] = share * variance(t, k, x[k]);
    }
    DMatrixRMaj rows = new DMatrixRMaj(Arrays.copyOf(rows(t, share, state, x, actions), n));
    return new Transition(
        Matrices.part(rows, centre.length, centre.length + 1).data,
        Matrices.part(rows, 0, n),
        Matrices.part(rows, n, centre.length),
        variance);
  }

  /**
   * A whole step, with noise added before the floors. Its outputs are the states, then their
   * shortfalls.
   */
  DifferentiableStep step(int t, double[] state, double[] actions, double[] noise) {
    int n = noise.length;
    double[][] rows = rows(t, 1, Vectors.plus(noise, 1, state), state, actions);
    double[] next = new double[rows.length];
    Arrays.setAll(next, k -> rows[k][centre.length]);
    return DifferentiableStep.of(
        next,
        p -> {
          double[] sum = new double[centre.length];
          for (int k = 0; k < rows.length; k++) {
            Vectors.add(sum, p[k], rows[k]);
          }
          return new DifferentiableStep.Slopes(
              Arrays.copyOf(sum, n), Arrays.copyOfRange(sum, n, sum.length));
        });
  }

  /**
   * A row for each next state and then for each shortfall: its derivatives by every state and
   * action and, last, its value.
   *
   * @param base what the change is added to
   * @param x the states as parents
   */
  private double[][] rows(int t, double share, double[] base, double[] x, double[] actions) {
    int n = equations.size();
    int value = centre.length;
    double[][] rows = new double[2 * n][value + 1];
    for (int k = 0; k < n; k++) {
      NodeEquation equation = equations.get(k);
      rows[k][k] = 1;
      rows[k][value] = base[k] + share * equation.rise()[t + 1];
      for (int i = 0; i < equation.parents().length && equation.parents()[i] < value; i++) {
        int j = equation.parents()[i];
        double slope = share * equation.slope()[i][t];
        rows[k][j] += slope;
        rows[k][value] += slope * ((j < n ? x[j] : actions[j - n]) - centre[j][t]);
      }
      applyFloor(k, rows[k], rows[n + k]);
    }
    for (int k = 0; k < n; k++) {
      NodeEquation equation = equations.get(k);
      for (int i = 0; i < equation.parents().length; i++) {
        if (equation.parents()[i] >= value) {
          Vectors.add(rows[k], equation.slope()[i][t], rows[n + equation.parents()[i] - value]);
        }
      }
      applyFloor(k, rows[k], new double[value + 1]);
    }
    return rows;
  }

  /** Moves what lies below a state's floor from its row to that of its shortfall. */
  private void applyFloor(int state, double[] row, double[] shortfall) {
    double floor = process.states().get(state).floor();
    if (row[centre.length] < floor) {
      Vectors.add(shortfall, -1, row);
      shortfall[centre.length] += floor;
      Arrays.fill(row, 0);
      row[centre.length] = floor;
    }
  }

  /** What a law earns from the mean start, with no noise. */
  double reward(Law law) {
    int steps = process.grid().steps();
    double[][] states = new double[steps + 1][];
    double[][] actions = new double[steps][];
    states[0] = equations.stream().mapToDouble(equation -> equation.rise()[0]).toArray();
    for (int t = 0; t < steps; t++) {
      actions[t] = process.admissible(t, law.act(t, states[t]), t == 0 ? null : actions[t - 1]);
      states[t + 1] = step(t, states[t], actions[t], new double[equations.size()]).state();
    }
    return process.reward().value(states, actions);
  }

  /** Of one step's noise in a state that starts at this level. */
  double variance(int step, int state, double level) {
    double sd = equations.get(state).noise()[step + 1];
    return sd * sd * noiseFactor(level, centre[state][step]);
  }

  Network rounded() {
    return new Network(process, centre, equations.stream().map(NodeEquation::rounded).toList());
  }
}
