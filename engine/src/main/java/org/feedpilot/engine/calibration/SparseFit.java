package org.feedpilot.engine.calibration;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.calibration.BatchFit.Relaxation;
import org.feedpilot.engine.numerics.BoxQuadratic;

/**
 * Levenberg-Marquardt on the misfit plus a quadratic penalty, with each candidate term's
 * coefficient kept at or above 0. A penalty centred below 0 is a lasso, and holds many at exactly
 * 0.
 */
final class SparseFit {
  /** No coefficient moves further in one step. They are logarithms, or nearly. */
  private static final double LONGEST = 1.5;

  private static final double LEAST_DAMPING = 0.02;
  private static final double FRESH_DAMPING = 30;
  private static final int TRIES = 6;

  /** Each try also looks at this share of its step. */
  private static final double SHORTER = 0.4;

  /** Removing a term that explains less than this, in log likelihood, only tidies the model. */
  private static final double NEGLIGIBLE = 0.5;

  /**
   * Σ weight (c - centre)² / 2.
   *
   * @param closed the coefficients that may fall but not rise
   */
  record Penalty(double[] centre, double[] weight, boolean[] closed) {
    double of(double[] c) {
      return IntStream.range(0, c.length)
          .mapToDouble(k -> weight[k] * c[k] * (c[k] / 2 - centre[k]))
          .sum();
    }
  }

  final Likelihood likelihood;

  private final CandidatePrior candidates;
  private final Penalty penalty;
  private Unknowns at;
  private double damping;

  SparseFit(
      Likelihood likelihood,
      CandidatePrior candidates,
      Penalty penalty,
      Unknowns start,
      double damping) {
    this.likelihood = likelihood;
    this.candidates = candidates;
    this.penalty = penalty;
    this.at = start;
    this.damping = damping;
  }

  Unknowns at() {
    return at;
  }

  /** One step downhill, if there is one. Returns the equations at where it began. */
  NormalEquations descend(Relaxation relaxation) {
    NormalEquations equations = likelihood.equations(at, relaxation);
    double[] c = at.plant();
    double[] low = new double[c.length];
    double[] high = new double[c.length];
    double[] slope = equations.dataGradient();
    for (int k = 0; k < c.length; k++) {
      low[k] = candidates.isOptional(k) ? Math.max(-LONGEST, -c[k]) : -LONGEST;
      high[k] = penalty.closed[k] ? 0 : LONGEST;
      slope[k] -= penalty.weight[k] * (c[k] - penalty.centre[k]);
    }
    double before = cost(at);
    for (int tries = 0; tries < TRIES; tries++) {
      DMatrixRMaj curvature = equations.dataPrecision();
      double[] diagonal = Arrays.stream(penalty.weight).map(weight -> weight + damping).toArray();
      CommonOps_DDRM.addEquals(curvature, CommonOps_DDRM.diag(diagonal));
      Unknowns step = equations.completed(BoxQuadratic.solve(curvature, slope, low, high));
      if (moveIfBelow(before, at.moved(step, 1))) {
        damping = Math.max(LEAST_DAMPING, damping / 3);
        return equations;
      }
      damping *= 4;
      if (moveIfBelow(before, at.moved(step, SHORTER))) {
        return equations;
      }
    }
    damping = FRESH_DAMPING;
    return equations;
  }

  /** Removes each candidate term that the fit hardly needs. */
  void prune() {
    double cost = cost(at);
    for (int k = 0; k < at.plant().length; k++) {
      if (candidates.isOptional(k) && at.plant()[k] > 0) {
        double[] without = at.plant().clone();
        without[k] = 0;
        if (moveIfBelow(cost + NEGLIGIBLE, new Unknowns(without, at.omitted(), at.deviations()))) {
          cost = cost(at);
        }
      }
    }
  }

  private boolean moveIfBelow(double cost, Unknowns to) {
    boolean better = cost(to) < cost;
    at = better ? to : at;
    return better;
  }

  private double cost(Unknowns where) {
    return likelihood.cost(where) + penalty.of(where.plant());
  }

  /** Minus the log posterior, by which fits with different noise can be compared. */
  double negativeLogPosterior() {
    return cost(at) + likelihood.normaliser();
  }

  /** About how many coefficients the readings determine: the terms, and half the deviations. */
  double degreesOfFreedom() {
    return candidates.present(at.plant())
        + 5
        + 0.5 * at.deviations().size() * at.deviations().get(0).length;
  }
}
