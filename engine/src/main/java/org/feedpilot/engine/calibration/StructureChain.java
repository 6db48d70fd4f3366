package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.calibration.BatchFit.Relaxation;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.SpikeAndSlab;
import org.feedpilot.engine.numerics.Vectors;

/**
 * Walks from a fit to others that the batches allow, with other terms. Each move draws from the
 * {@link SpikeAndSlab} posterior of the model as linearised there. Such a draw leaves the curved
 * ridge of good fits, so it only anchors a short refit to perturbed readings (randomised maximum
 * likelihood). The samples are approximate: no move is corrected.
 */
record StructureChain(Likelihood likelihood, CandidatePrior candidates) {
  private static final int REFITS = 4;
  private static final double DAMPING = 0.5;

  /** The anchor's precision. It matters only where the readings say little. */
  private static final double ANCHOR = 2;

  /** A term that is to go is anchored here, below its bound, so that it reaches 0. */
  private static final double GONE = -2;

  /** A sample, and its misfit to the real readings. */
  record Member(Unknowns at, double cost) {}

  /** The samples of so many moves. A move is undone if it worsens the misfit beyond the limit. */
  List<Member> walk(Unknowns start, int moves, double limit, UniformRandomProvider random) {
    List<Member> members = new ArrayList<>();
    var now = new Member(start, likelihood.cost(start));
    for (int move = 0; move < moves; move++) {
      try {
        Unknowns next = next(now.at, random);
        double cost = likelihood.cost(next);
        if (cost < Math.max(now.cost, limit)) {
          now = new Member(next, cost);
          members.add(now);
        }
      } catch (DivergenceException | ArithmeticException diverged) {
        // The move is undone, like one that fits too badly.
      }
    }
    return members;
  }

  private Unknowns next(Unknowns from, UniformRandomProvider random) {
    Likelihood here = likelihood.copy();
    SparseFit.Penalty anchor = anchor(here.equations(from, Relaxation.NONE), from.plant(), random);
    var fit = new SparseFit(here.perturbed(random), candidates, anchor, from, DAMPING);
    for (int round = 0; round < REFITS; round++) {
      fit.descend(Relaxation.NONE);
    }
    return fit.at();
  }

  /** Terms are selected by x = exp(c) - 1, since rates are nearer to linear in that. */
  private SparseFit.Penalty anchor(
      NormalEquations equations, double[] c, UniformRandomProvider random) {
    int size = c.length;
    double[] x = new double[size];
    double[] slope = new double[size];
    Arrays.setAll(x, k -> candidates.isOptional(k) ? Math.expm1(c[k]) : c[k]);
    Arrays.setAll(slope, k -> candidates.isOptional(k) ? Math.exp(-c[k]) : 1);
    DMatrixRMaj a = equations.dataPrecision();
    Arrays.setAll(a.data, k -> a.data[k] * slope[k / size] * slope[k % size]);
    double[] b =
        Vectors.plus(Vectors.times(equations.dataGradient(), slope), 1, Matrices.product(a, x));
    CommonOps_DDRM.addEquals(a, CommonOps_DDRM.diag(candidates.certainPrecisions()));
    double[] draw = new SpikeAndSlab(a, b, candidates.chances(), x).draw(random);
    var anchor = new SparseFit.Penalty(draw, new double[size], new boolean[size]);
    Arrays.fill(anchor.weight(), ANCHOR);
    for (int k = 0; k < size; k++) {
      if (candidates.isOptional(k)) {
        anchor.closed()[k] = draw[k] == 0;
        draw[k] = draw[k] == 0 ? GONE : Math.log1p(Math.abs(draw[k]));
      }
    }
    return anchor;
  }
}
