package org.feedpilot.engine.forecast;

import static org.ejml.dense.row.CommonOps_DDRM.multAdd;
import static org.ejml.dense.row.CommonOps_DDRM.multAddTransA;

import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Transition;

/**
 * One path to harvest, linearised at every step: A and B are a transition's derivatives by the
 * states and the actions, and K is the plan's gain. Index 0 is now.
 */
@SuppressWarnings("ArrayRecordComponent")
record LinearisedTrajectory(
    double[][] states, double[][] actions, Transition[] transitions, DMatrixRMaj[] gains) {
  /** A score's derivatives by the states at each hour, and by the actions under way. */
  record Sensitivity(DMatrixRMaj[] byState, DMatrixRMaj byAction) {}

  double[] harvest() {
    return states[transitions.length];
  }

  /** A + B K, which carries a small deviation through step k. */
  DMatrixRMaj closedLoop(int k) {
    DMatrixRMaj loop = transitions[k].byState().copy();
    multAdd(transitions[k].byAction(), gains[k], loop);
    return loop;
  }

  /** Of one state at harvest. */
  Sensitivity sensitivity(int state, int actionCount) {
    double[][] c = new double[states.length][states[0].length];
    c[transitions.length][state] = 1;
    return sensitivity(c, new double[transitions.length][actionCount], actionCount);
  }

  /**
   * Of the sum of c's + b'a, by one adjoint pass from p = c at harvest:
   *
   * <pre>q = b + B'p,   p = c + A'p + K'q</pre>
   */
  Sensitivity sensitivity(double[][] c, double[][] b, int actionCount) {
    var p = new DMatrixRMaj[states.length];
    var q = new DMatrixRMaj(actionCount, 1);
    p[transitions.length] = new DMatrixRMaj(c[transitions.length]);
    for (int k = transitions.length - 1; k >= 0; k--) {
      q = new DMatrixRMaj(b[k]);
      multAddTransA(transitions[k].byAction(), p[k + 1], q);
      p[k] = new DMatrixRMaj(c[k]);
      multAddTransA(transitions[k].byState(), p[k + 1], p[k]);
      multAddTransA(gains[k], q, p[k]);
    }
    return new Sensitivity(p, q);
  }
}
