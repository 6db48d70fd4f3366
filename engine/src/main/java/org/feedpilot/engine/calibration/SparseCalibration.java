package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.balance.CandidateTerm;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.BatchFit.Relaxation;
import org.feedpilot.engine.calibration.StructureChain.Member;
import org.feedpilot.engine.hybrid.CoefficientPosterior;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.model.ParallelDraws;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Cholesky;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;

/**
 * Calibrates kinetics of which most terms are only candidates. Sparse fits from several starts find
 * the good local minima, and a {@link StructureChain} from each samples the plants that they hold.
 */
final class SparseCalibration {
  private static final int STARTS = 8;
  private static final int CHAINS = 4;
  private static final int MOVES = 8;
  private static final double DAMPING = 3;

  /** The rounds: loose up to the first, all starts up to the second, then only the best. */
  private static final int LOOSE_ROUNDS = 7;

  private static final int TRIAL_ROUNDS = 14;
  private static final int ROUNDS = 26;
  private static final int NUDGED_ROUNDS = 17;
  private static final int RESTART_ROUND = 3;
  private static final int SENSORS_FROM = 5;
  private static final int LAST_ROUNDS = 4;

  /** A local minimum is kept beside the best one if its misfit is worse by less than this. */
  private static final double NEARLY_AS_GOOD = 25;

  /** The filter's factors are linear, so each coefficient's precision is at least this there. */
  private static final double LEAST_PRECISION = 10;

  private static final double ABSENT = 1e8;

  private final Mechanism mechanism;
  private final CoefficientPrior prior;
  private final CandidatePrior candidates;
  private final SparseFit best;
  private final List<double[]> samples = new ArrayList<>();

  SparseCalibration(
      Mechanism mechanism,
      Map<String, CandidateTerm> byName,
      List<Batch> batches,
      Progress progress) {
    this.mechanism = mechanism;
    this.prior = new CoefficientPrior(mechanism.process, List.of(), 1);
    this.candidates = new CandidatePrior(mechanism, prior, byName);
    List<double[]> guesses = IntStream.range(0, STARTS).mapToObj(candidates::guess).toList();
    List<SparseFit> early = best(starts(guesses, batches), 0, TRIAL_ROUNDS);
    progress.report("learning the rates", 1, 3);
    List<SparseFit> late = best(starts(restarts(early), batches), RESTART_ROUND, TRIAL_ROUNDS);
    List<SparseFit> promising = best(Stream.concat(early.stream(), late.stream()).toList(), 0, 0);
    List<SparseFit> minima = best(promising, TRIAL_ROUNDS, ROUNDS);
    progress.report("learning the rates", 2, 3);
    SparseFit first = minima.get(0);
    for (int round = 0; round < LAST_ROUNDS; round++) {
      NormalEquations equations = first.descend(Relaxation.NONE);
      prior.batch.revise(first.at().deviations(), equations.batchVariances());
      first.likelihood.reviseSensors(first.degreesOfFreedom());
    }
    first.descend(Relaxation.NONE);
    List<Member> members = sample(minima);
    this.best = members.isEmpty() ? first : better(first, members.get(0).at());
    best.prune();
    samples.add(prior.coefficients(best.at().plant()));
    members.forEach(member -> samples.add(prior.coefficients(member.at().plant())));
    progress.report("learning the rates", 3, 3);
  }

  private List<SparseFit> starts(List<double[]> plants, List<Batch> batches) {
    Unknowns zero = Unknowns.zero(prior, batches.size());
    return plants.stream()
        .map(plant -> new Unknowns(plant, zero.omitted(), zero.deviations()))
        .map(start -> fit(new Likelihood(mechanism, prior, batches), start))
        .toList();
  }

  /** Basin hopping: halfway from each of the two best fits to the plain guess, and to a new one. */
  private List<double[]> restarts(List<SparseFit> fits) {
    List<double[]> restarts = new ArrayList<>();
    for (int k = 0; k < Math.min(2, fits.size()); k++) {
      double[] plant = fits.get(k).at().plant();
      for (double[] guess : List.of(candidates.guess(0), candidates.guess(STARTS + k))) {
        Arrays.setAll(guess, q -> (guess[q] + plant[q]) / 2);
        restarts.add(guess);
      }
    }
    return restarts;
  }

  private SparseFit fit(Likelihood likelihood, Unknowns start) {
    return new SparseFit(likelihood, candidates, candidates.lasso(), start, DAMPING);
  }

  /** Runs these rounds of each fit, and keeps one fit for each chain, the best first. */
  private List<SparseFit> best(List<SparseFit> fits, int from, int to) {
    record Ranked(SparseFit fit, double cost) {}
    List<Ranked> ranked =
        ParallelDraws.any(
            fits.size(),
            k -> {
              SparseFit fit = fits.get(k);
              for (int round = from; round < to; round++) {
                fit.descend(relaxation(round));
                if (round >= SENSORS_FROM && round < to - 1) {
                  fit.likelihood.reviseSensors(fit.degreesOfFreedom());
                }
              }
              return new Ranked(fit, fit.negativeLogPosterior());
            });
    return ranked.stream()
        .sorted(Comparator.comparingDouble(Ranked::cost))
        .limit(CHAINS)
        .map(Ranked::fit)
        .toList();
  }

  private static Relaxation relaxation(int round) {
    return round < LOOSE_ROUNDS
        ? new Relaxation(0.1 * Math.pow(0.6, round), 0.6)
        : new Relaxation(
            0, round < NUDGED_ROUNDS ? 0.6 * Math.pow(0.7, round + 1 - LOOSE_ROUNDS) : 0);
  }

  /** Samples from the best minimum and those nearly as good, the closest fit first. */
  private List<Member> sample(List<SparseFit> minima) {
    SparseFit first = minima.get(0);
    Likelihood likelihood = first.likelihood;
    double least = likelihood.cost(first.at());
    List<Unknowns> origins =
        minima.stream()
            .map(SparseFit::at)
            .filter(at -> at.equals(first.at()) || likelihood.cost(at) < least + NEARLY_AS_GOOD)
            .toList();
    // A true sample's misfit exceeds the least by half a chi-square with the fit's freedom.
    double slack = 10 + 0.7 * first.degreesOfFreedom();
    var chain = new StructureChain(likelihood, candidates);
    List<Member> members =
        IntStream.range(0, CHAINS)
            .parallel()
            .mapToObj(
                k ->
                    chain.walk(
                        origins.get(k % origins.size()), MOVES, least + slack, Seeds.stream(2, k)))
            .flatMap(List::stream)
            .sorted(Comparator.comparingDouble(Member::cost))
            .toList();
    double limit = slack + members.stream().mapToDouble(Member::cost).reduce(least, Math::min);
    return members.stream().filter(member -> member.cost() < limit).toList();
  }

  /** A chain may have found a deeper minimum than any start did. */
  private SparseFit better(SparseFit first, Unknowns other) {
    SparseFit second = fit(first.likelihood.copy(), other);
    for (int round = 0; round < LAST_ROUNDS; round++) {
      second.descend(Relaxation.NONE);
    }
    return second.negativeLogPosterior() < first.negativeLogPosterior() ? second : first;
  }

  /** The scatter of the readings about the best fit. */
  SensorNoise sensors() {
    return best.likelihood.sensors();
  }

  /** The samples, and a Gaussian about the best fit in the terms that it has. */
  CoefficientPosterior posterior() {
    double[] c = best.at().plant();
    DMatrixRMaj precision = best.likelihood.equations(best.at(), Relaxation.NONE).dataPrecision();
    for (int k = 0; k < c.length; k++) {
      double added = candidates.isOptional(k) && c[k] == 0 ? ABSENT : LEAST_PRECISION;
      precision.add(k, k, added + Math.pow(prior.plant.sd(k), -2));
    }
    return new LaplaceApproximation(mechanism, prior, best.likelihood.fits, best.at())
        .posterior(new Cholesky(precision).inverseRoot())
        .withSamples(samples.stream().map(s -> Arrays.copyOf(s, mechanism.terms.size())).toList());
  }

  /** The highest that a state got in any batch, as the median sample has it. */
  double[] peaks() {
    List<double[]> peaks = samples.parallelStream().map(best.likelihood::peaks).toList();
    return IntStream.range(0, peaks.get(0).length)
        .mapToDouble(i -> Vectors.upperMedian(Statistics.values(peaks, p -> p[i])))
        .toArray();
  }
}
