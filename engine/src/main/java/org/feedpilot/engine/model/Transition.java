package org.feedpilot.engine.model;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.numerics.DifferentiableStep;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.process.Action;

/**
 * Where a model expects the process's n states to go.
 *
 * @param byState a row for each state: its derivative by each entry of the vector that was advanced
 * @param byAction a row for each state: its derivative by each action
 * @param noiseVariance the variance that process noise adds to each state on the way
 */
public record Transition(
    double[] state, DMatrixRMaj byState, DMatrixRMaj byAction, double[] noiseVariance) {
  /** A jump's, on a vector of this length. Its noise is the error in each dose's delivery. */
  static Transition of(DifferentiableStep jump, int length, List<Action> actions, double[] doses) {
    int n = jump.state().length;
    var transition =
        new Transition(
            jump.state(),
            new DMatrixRMaj(n, length),
            new DMatrixRMaj(n, doses.length),
            new double[n]);
    for (int i = 0; i < n; i++) {
      double[] unit = new double[n];
      unit[i] = 1;
      DifferentiableStep.Slopes row = jump.pullBack(unit);
      System.arraycopy(row.byState(), 0, transition.byState.data, i * length, n);
      System.arraycopy(row.byAction(), 0, transition.byAction.data, i * doses.length, doses.length);
      for (int j = 0; j < doses.length; j++) {
        if (actions.get(j).dose()) {
          transition.noiseVariance[i] +=
              Math.pow(row.byAction()[j] * doses[j] * actions.get(j).delivery(), 2);
        }
      }
    }
    return transition;
  }

  /** The vector that was advanced, with its states replaced by these. */
  public double[] belief(double[] before) {
    double[] belief = before.clone();
    System.arraycopy(state, 0, belief, 0, state.length);
    return belief;
  }

  /** This transition, which leaves the hidden factors alone, and then another: the chain rule. */
  Transition then(Transition next) {
    int n = state.length;
    DMatrixRMaj through = CommonOps_DDRM.extract(next.byState, 0, n, 0, n);
    DMatrixRMaj wholeByState = next.byState.copy();
    CommonOps_DDRM.insert(
        Matrices.product(through, CommonOps_DDRM.extract(byState, 0, n, 0, n)), wholeByState, 0, 0);
    DMatrixRMaj wholeByAction = next.byAction.copy();
    CommonOps_DDRM.multAdd(through, byAction, wholeByAction);
    CommonOps_DDRM.elementMult(through, through);
    return new Transition(
        next.state,
        wholeByState,
        wholeByAction,
        Matrices.affine(next.noiseVariance, through, noiseVariance));
  }
}
