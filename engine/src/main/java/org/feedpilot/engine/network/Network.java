package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * One value of all the network's parameters. It is linear until a state would fall through its
 * floor. The state then stops there, and its shortfall acts on the others as one more parent: oil
 * that was not there makes no product.
 *
 * @param centre [state or action][t], the point that slopes are measured from
 */
record Network(Bioprocess process, double[][] centre, List<NodeEquation> equations)
    implements Dynamics {
  /** The share of a step's noise variance that grows with the square of the state. */
  private static final double PROPORTIONAL = 0.8;

  /** The noise variance of a state at this level, as a multiple of that at its centre. */
  static double noiseFactor(double level, double centre) {
    double ratio = centre == 0 ? 1 : Math.min(Math.abs(level / centre), 3);
    return 1 - PROPORTIONAL + PROPORTIONAL * ratio * ratio;
  }

  /** A part of a step makes that part of the change, from where the state stands off its course. */
  @Override
  public Transition advance(double[] state, double[] actions, double from, double to) {
    int n = state.length;
    int m = actions.length;
    Grid grid = process.grid();
    int t = grid.stepAt((from + to) / 2);
    double done = Math.min(1, (from - grid.time(t)) / grid.duration(t));
    double share = (to - from) / grid.duration(t);
    double[] x = new double[n + m];
    for (int j = 0; j < n + m; j++) {
      x[j] = j < n ? state[j] - done * equations.get(j).rise()[t + 1] : actions[j - n];
    }
    // A row is a state's derivatives by every state and action and, last, its value.
    double[][] rows = new double[n][n + m + 1];
    double[] variance = new double[n];
    for (int k = 0; k < n; k++) {
      NodeEquation equation = equations.get(k);
      rows[k][k] = 1;
      rows[k][n + m] = state[k] + share * equation.rise()[t + 1];
      for (int i = 0; i < equation.parents().length && equation.parents()[i] < n + m; i++) {
        int j = equation.parents()[i];
        rows[k][j] += share * equation.slope()[i][t];
        rows[k][n + m] += share * equation.slope()[i][t] * (x[j] - centre[j][t]);
      }
      double sd = equation.noise()[t + 1];
      variance[k] = share * sd * sd * noiseFactor(x[k], centre[k][t]);
    }
    applyFloors(t, rows);
    double[] next = new double[n];
    var byState = new DMatrixRMaj(n, n);
    var byAction = new DMatrixRMaj(n, m);
    for (int k = 0; k < n; k++) {
      next[k] = Math.max(rows[k][n + m], process.states().get(k).floor());
      System.arraycopy(rows[k], 0, byState.data, k * n, n);
      System.arraycopy(rows[k], n, byAction.data, k * m, m);
    }
    return new Transition(next, byState, byAction, variance);
  }

  private void applyFloors(int t, double[][] rows) {
    int n = rows.length;
    int value = centre.length;
    double[][] shortfall = new double[n][value + 1];
    for (int k = 0; k < n; k++) {
      double floor = process.states().get(k).floor();
      if (rows[k][value] < floor) {
        Vectors.add(shortfall[k], -1, rows[k]);
        shortfall[k][value] += floor;
        Arrays.fill(rows[k], 0);
        rows[k][value] = floor;
      }
    }
    for (int k = 0; k < n; k++) {
      NodeEquation equation = equations.get(k);
      for (int i = 0; i < equation.parents().length; i++) {
        if (equation.parents()[i] >= value) {
          Vectors.add(rows[k], equation.slope()[i][t], shortfall[equation.parents()[i] - value]);
        }
      }
    }
  }

  Network rounded() {
    return new Network(process, centre, equations.stream().map(NodeEquation::rounded).toList());
  }
}
