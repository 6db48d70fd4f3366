package org.feedpilot.engine.calibration;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.BatchFit.Relaxation;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.Accuracy;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.Remainder;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.numerics.SumOfSingleEffects;
import org.feedpilot.engine.numerics.Vectors;

/**
 * Gauss-Newton on the plant's coefficients and each batch's deviations. Between steps, the
 * omissions, the priors' sizes and the sensors' noise are revised.
 */
final class KineticsCalibration {
  private static final int ROUNDS = 30;

  /**
   * The first rounds fit loosely, to find the right basin before sharp switches, such as
   * starvation, matter.
   */
  private static final double FIRST_INFLATION = 0.2;

  private static final double FIRST_NUDGE = 0.6;

  private static final int LOOSE_ROUNDS = 10;

  /** The priors' sizes are revised last: widened sooner, they would let a parameter diverge. */
  private static final int PRIORS_FROM = 14;

  private static final int SENSORS_FROM = 5;

  /**
   * The rounds from which omissions are weighed. Weighed early they may explain mere noise, and
   * weighed late they may find the parameters already biased to make up for them.
   */
  private static final int OMISSIONS_LATE = 11;

  private static final int OMISSIONS_EARLY = 6;

  /** The log posterior is rough, and a wrong local minimum is worse by far more than this. */
  private static final double CLEARLY = 30;

  /** About minus the log of one omission's prior chance, with its size's. */
  private static final double OMISSION_COST = 6;

  private final Mechanism mechanism;
  private final List<double[][]> plans;
  private final CoefficientPrior prior;
  private final Likelihood likelihood;
  private boolean substepping;
  private Unknowns best;
  private SumOfSingleEffects.Belief omissions;

  private KineticsCalibration(
      Mechanism mechanism,
      List<Remainder.Effect> effects,
      List<Batch> batches,
      List<double[][]> plans) {
    this.prior =
        new CoefficientPrior(
            mechanism.process, effects, mechanism.scales.measurements(), batches.size());
    this.mechanism = mechanism.withTerms(prior.terms).atMost(Accuracy.MIDPOINT);
    this.plans = plans;
    this.likelihood = new Likelihood(this.mechanism.withSubsteps(1), prior, batches);
    this.best = Unknowns.zero(prior, batches.size());
    this.omissions = SumOfSingleEffects.Belief.none(prior.plant.size());
  }

  /**
   * The first rounds fit the equations alone, which have far fewer terms. Where the first attempt
   * finds an omission or an outlying parameter, a second looks for another minimum.
   */
  static KineticsCalibration run(
      Mechanism mechanism,
      List<Remainder.Effect> effects,
      List<Batch> batches,
      List<double[][]> plans,
      Progress progress) {
    var alone = new KineticsCalibration(mechanism, List.of(), batches, plans);
    var early = new KineticsCalibration(mechanism, effects, batches, plans);
    var late = new KineticsCalibration(mechanism, effects, batches, plans);
    alone.iterate(0, OMISSIONS_EARLY, "calibrating", progress);
    early.resume(alone);
    alone.iterate(OMISSIONS_EARLY, OMISSIONS_LATE, "calibrating", progress);
    late.resume(alone);
    late.iterate(OMISSIONS_LATE, ROUNDS, "calibrating", progress);
    if (late.isAsExpected()) {
      return late;
    }
    try {
      early.iterate(OMISSIONS_EARLY, ROUNDS, "calibrating again", progress);
    } catch (DivergenceException diverged) {
      return late;
    }
    return early.negativeLogPosterior() + CLEARLY < late.negativeLogPosterior() ? early : late;
  }

  /** Goes on from a fit with no remainder. */
  private void resume(KineticsCalibration alone) {
    double[] plant = prior.widened(alone.best.plant());
    best = new Unknowns(plant, new double[plant.length], alone.best.deviations());
    likelihood.takeSensors(alone.likelihood);
  }

  private void iterate(int from, int to, String phase, Progress progress) {
    for (int round = from; round < to && !likelihood.fits.isEmpty(); round++) {
      if (!substepping && needsSubsteps()) {
        substepping = true;
        likelihood.fits.forEach(fit -> fit.useSubsteps(mechanism.substeps));
      }
      round(round);
      progress.report(phase, round + 1, ROUNDS);
    }
  }

  /** Whole steps are cheaper, and will do until the fit has a remainder that changes within one. */
  private boolean needsSubsteps() {
    double[] c = prior.coefficients(best.plant());
    return !prior.omissions.isEmpty()
        && SubstepCount.coarsest(mechanism, c, mechanism.process.start(), plans).substeps > 1;
  }

  private boolean isAsExpected() {
    double[] c = prior.coefficients(best.plant());
    return findings().likelierThan(0.5).isEmpty()
        && mechanism.stated().entrySet().stream()
            .noneMatch(
                stated ->
                    CoefficientPrior.isOutlying(
                        c[stated.getKey()], stated.getValue().uncertainty()));
  }

  /** Minus the log posterior, with the normalising terms that differ between attempts. */
  private double negativeLogPosterior() {
    return cost(best, new double[prior.plant.size()])
        + likelihood.normaliser()
        + prior.plant.logSds()
        + OMISSION_COST * Arrays.stream(omissions.chance()).sum();
  }

  /** The scatter of the readings about the fit. */
  SensorNoise sensors() {
    return likelihood.sensors();
  }

  RemainderFindings findings() {
    return new RemainderFindings(
        mechanism, prior.coefficients(omissions.chance()), prior.coefficients(omissions.mean()));
  }

  private void round(int round) {
    var relaxation =
        round < LOOSE_ROUNDS
            ? new Relaxation(FIRST_INFLATION * Math.pow(0.65, round), FIRST_NUDGE)
            : new Relaxation(0, FIRST_NUDGE * Math.pow(0.7, round - LOOSE_ROUNDS));
    var equations = likelihood.equations(best, relaxation);
    if (!prior.omissions.isEmpty()) {
      omissions =
          prior.omissions.given(
              equations.omissionCurvature(),
              equations.omissionGradient(new double[prior.plant.size()]));
    }
    lineSearch(equations.step(omissions.mean()), equations.omissionGradient(omissions.mean()));
    if (round >= SENSORS_FROM) {
      likelihood.reviseSensors(round >= PRIORS_FROM ? revisePriors(equations) : 0);
    }
  }

  /**
   * Takes the longest of the step's halvings that lowers the cost. The omissions have no smooth
   * prior, so each has a linear cost, with the Lagrange multiplier that makes the step's end
   * optimal.
   */
  private void lineSearch(Unknowns step, double[] multipliers) {
    double cost = cost(best, multipliers);
    for (double length = 1; length > 0.01; length /= 2) {
      Unknowns moved = best.moved(step, length);
      if (cost(moved, multipliers) < cost) {
        best = moved;
        return;
      }
    }
  }

  private double cost(Unknowns at, double[] multipliers) {
    return prior.plant.cost(at.ordinary())
        + Arrays.stream(Vectors.times(multipliers, at.omitted())).sum()
        + likelihood.cost(at);
  }

  /** Returns how many coefficients the readings have determined. */
  private double revisePriors(NormalEquations equations) {
    return prior.plant.revise(List.of(best.ordinary()), List.of(equations.plantVariances()))
        + prior.batch.revise(best.deviations(), equations.batchVariances())
        + findings().sentences().size();
  }

  CoefficientPosterior posterior() {
    return new LaplaceApproximation(mechanism, prior, likelihood.fits, best)
        .posterior(likelihood.normals(best, Relaxation.NONE), omissions.covariance());
  }
}
