package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.BatchFit.Relaxation;
import org.feedpilot.engine.model.Progress;

/**
 * Gauss-Newton on the plant's coefficients and each batch's deviations. Between steps, the
 * omissions, the priors' sizes and the sensors' noise are revised.
 */
final class KineticsCalibration {
  private static final int ROUNDS = 30;

  /** The first rounds fit loosely, to find the right valley before a starvation's cliff matters. */
  private static final double FIRST_INFLATION = 0.2;

  private static final double FIRST_NUDGE = 0.6;

  private static final int LOOSE_ROUNDS = 10;

  /** The priors' sizes are revised last: widened sooner, they would let a parameter run off. */
  private static final int PRIORS_FROM = 14;

  private static final int SENSORS_FROM = 5;

  /**
   * The rounds from which omissions are weighed. Weighed early they may explain mere noise, and
   * weighed late they may find the parameters already bent to do their work.
   */
  private static final int OMISSIONS_LATE = 11;

  private static final int OMISSIONS_EARLY = 6;

  /** The log posterior is rough, and a wrong valley is worse by far more than this. */
  private static final double CLEARLY = 30;

  /** About minus the log of one omission's prior chance, with its size's. */
  private static final double OMISSION_COST = 6;

  private final Mechanism mechanism;
  private final CoefficientPrior prior;
  private final Likelihood likelihood;
  private Unknowns best;
  private SumOfSingleEffects.Belief omissions;

  private KineticsCalibration(Mechanism mechanism, List<Remainder.Effect> effects, List<Batch> batches) {
    this.mechanism = mechanism;
    this.prior = new CoefficientPrior(mechanism.process, effects, batches.size());
    this.likelihood = new Likelihood(mechanism, prior, batches);
    this.best = Unknowns.zero(prior, batches.size());
    this.omissions = SumOfSingleEffects.Belief.none(prior.plant.size());
  }

  /** Where the first attempt finds the equations wanting, a second looks for another valley. */
  static KineticsCalibration run(
      Mechanism mechanism, List<Remainder.Effect> effects, List<Batch> batches, Progress progress) {
    var late = new KineticsCalibration(mechanism, effects, batches);
    late.iterate(OMISSIONS_LATE, "calibrating", progress);
    if (late.isAsExpected()) {
      return late;
    }
    var early = new KineticsCalibration(mechanism, effects, batches);
    try {
      early.iterate(OMISSIONS_EARLY, "calibrating again", progress);
    } catch (DivergenceException blownUp) {
      return late;
    }
    return early.negativeLogPosterior() + CLEARLY < late.negativeLogPosterior() ? early : late;
  }

  private void iterate(int omissionsFrom, String phase, Progress progress) {
    for (int round = 0; round < ROUNDS && !likelihood.fits.isEmpty(); round++) {
      round(round, round >= omissionsFrom);
      progress.report(phase, round + 1, ROUNDS);
    }
  }

  private boolean isAsExpected() {
    double[] c = prior.coefficients(best.plant());
    return findings().likelierThan(0.5).isEmpty()
        && mechanism.stated().entrySet().stream()
            .noneMatch(stated -> CoefficientPrior.isOutlying(c[stated.getKey()], stated.getValue().uncertainty()));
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

  private void round(int round, boolean omitting) {
    var leniency =
        round < LOOSE_ROUNDS
            ? new Relaxation(FIRST_INFLATION * Math.pow(0.65, round), FIRST_NUDGE)
            : new Relaxation(0, FIRST_NUDGE * Math.pow(0.7, round - LOOSE_ROUNDS));
    var equations = likelihood.equations(best, leniency);
    if (omitting) {
      omissions =
          prior.omissions.given(
              equations.omissionCurvature(), equations.omissionGradient(new double[prior.plant.size()]));
    }
    lineSearch(equations.step(omissions.mean()), equations.omissionGradient(omissions.mean()));
    if (round >= SENSORS_FROM) {
      likelihood.reviseSensors(round >= PRIORS_FROM ? revisePriors(equations) : 0);
    }
  }

  /**
   * Takes the longest of the step's halvings that lowers the cost. The omissions have no smooth
   * prior, so each is charged the {@code price} at which the step's end is the best place.
   */
  private void lineSearch(Unknowns step, double[] price) {
    double cost = cost(best, price);
    for (double length = 1; length > 0.01; length /= 2) {
      Unknowns moved = best.moved(step, length);
      if (cost(moved, price) < cost) {
        best = moved;
        return;
      }
    }
  }

  private double cost(Unknowns at, double[] price) {
    return prior.plant.cost(at.ordinary())
        + Arrays.stream(Matrices.times(price, at.omitted())).sum()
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
