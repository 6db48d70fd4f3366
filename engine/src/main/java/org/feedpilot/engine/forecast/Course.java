package org.feedpilot.engine.forecast;

import static org.ejml.dense.row.CommonOps_DDRM.mult;
import static org.ejml.dense.row.CommonOps_DDRM.multAdd;
import static org.ejml.dense.row.CommonOps_DDRM.multAddTransA;
import static org.ejml.dense.row.CommonOps_DDRM.multTransB;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;

/**
 * The rest of a batch under one posterior draw: its mean path, linearised at every step. Index 0 is
 * now, and the last is harvest.
 */
final class Course {
  /** A quantity under one draw. */
  record Moments(double mean, double noiseVariance, double estimateVariance) {}

  /** A linear score's derivatives by the present states and actions, and its variances. */
  record Sensitivity(
      double[] byState, double[] byAction, double noiseVariance, double estimateVariance) {}

  final double[][] states;
  final double[][] actions;
  private final Transition[] moves;
  private final DMatrixRMaj[] gains;
  private final DMatrixRMaj doubt;

  /** The hours are now and every later grid point. The first actions are settled. */
  Course(Bioprocess process, Draw draw, Plan plan, double[] hours, double[] settled) {
    int steps = hours.length - 1;
    int first = process.grid().steps() - steps;
    states = new double[steps + 1][];
    actions = new double[steps][];
    moves = new Transition[steps];
    gains = new DMatrixRMaj[steps];
    doubt = draw.state().covariance();
    states[0] = draw.state().mean();
    for (int k = 0; k < steps; k++) {
      Plan.Choice choice =
          k == 0
              ? Plan.Choice.fixed(settled, states[0].length)
              : plan.later(process, first + k, states[k], actions[k - 1]);
      actions[k] = choice.actions();
      gains[k] = choice.byState();
      moves[k] = draw.dynamics().advance(states[k], actions[k], hours[k], hours[k + 1]);
      states[k + 1] = moves[k].state();
    }
  }

  double[] harvest() {
    return states[moves.length];
  }

  /** Each state at each hour. With F = A + B K, a covariance moves as P = F P F' + Q. */
  Moments[][] moments() {
    int n = states[0].length;
    var moments = new Moments[states.length][n];
    var noise = new DMatrixRMaj(n, n);
    DMatrixRMaj estimate = doubt;
    for (int k = 0; k < states.length; k++) {
      for (int i = 0; i < n; i++) {
        moments[k][i] = new Moments(states[k][i], noise.get(i, i), estimate.get(i, i));
      }
      if (k < moves.length) {
        DMatrixRMaj loop = moves[k].byState().copy();
        multAdd(moves[k].byAction(), gains[k], loop);
        estimate = multTransB(mult(loop, estimate, null), loop, null);
        noise = multTransB(mult(loop, noise, null), loop, null);
        for (int i = 0; i < n; i++) {
          noise.add(i, i, moves[k].noiseVariance()[i]);
        }
      }
    }
    return moments;
  }

  /** Of one state at harvest. */
  Sensitivity sensitivity(int state, int actionCount) {
    double[][] c = new double[states.length][states[0].length];
    c[moves.length][state] = 1;
    return sensitivity(c, new double[moves.length][actionCount], actionCount);
  }

  /**
   * Of the sum of c's + b'a, by one backward pass from p = c at harvest:
   *
   * <pre>q = b + B'p,   p = c + A'p + K'q</pre>
   */
  Sensitivity sensitivity(double[][] c, double[][] b, int actionCount) {
    var p = new DMatrixRMaj(c[moves.length]);
    var q = new DMatrixRMaj(actionCount, 1);
    double noise = 0;
    for (int k = moves.length - 1; k >= 0; k--) {
      for (int i = 0; i < p.numRows; i++) {
        noise += p.get(i) * p.get(i) * moves[k].noiseVariance()[i];
      }
      q = new DMatrixRMaj(b[k]);
      multAddTransA(moves[k].byAction(), p, q);
      var earlier = new DMatrixRMaj(c[k]);
      multAddTransA(moves[k].byState(), p, earlier);
      multAddTransA(gains[k], q, earlier);
      p = earlier;
    }
    return new Sensitivity(p.data, q.data, noise, VectorVectorMult_DDRM.innerProdA(p, doubt, p));
  }
}
