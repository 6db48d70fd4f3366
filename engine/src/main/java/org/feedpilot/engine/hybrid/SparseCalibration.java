package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.balance.Candidate;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.hybrid.BatchFit.Leniency;
import org.feedpilot.engine.hybrid.StructureChain.Member;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;

/**
 * Calibrates kinetics of which most terms are only candidates. Sparse fits from several starts find
 * the good valleys, and a {@link StructureChain} from each samples the plants that they hold.
 */
final class SparseCalibration {
  private static final int STARTS = (int) Knob.of("starts", 12);
  private static final int CHAINS = 4;
  private static final int MOVES = (int) Knob.of("moves", 8);
  private static final double DAMPING = 3;

  /** The rounds: loose up to the first, all starts up to the second, then only the best. */
  private static final int LOOSE_ROUNDS = 7;

  private static final int TRIAL_ROUNDS = (int) Knob.of("trial", 14);
  private static final int ROUNDS = (int) Knob.of("rounds", 26);
  private static final int NUDGED_ROUNDS = 17;
  private static final int SENSORS_FROM = 5;
  private static final int LAST_ROUNDS = 4;

  /** A valley is a rival to the best one if its misfit is worse by less than this. */
  private static final double RIVAL = 25;

  /** The filter's factors are linear, so each coefficient's precision is at least this there. */
  private static final double LEAST_PRECISION = 10;

  private static final double ABSENT = 1e8;

  private final Mechanism mechanism;
  private final Prior prior;
  private final Candidates candidates;
  private final SparseFit best;
  private final List<double[]> samples = new ArrayList<>();

  SparseCalibration(
      Mechanism mechanism, Map<String, Candidate> byName, List<Batch> batches, Progress progress) {
    this.mechanism = mechanism;
    this.prior = new Prior(mechanism.process, List.of(), 1);
    this.candidates = new Candidates(mechanism, prior, byName);
    Knob.log("start " + prior.plant.size());
    List<SparseFit> starts = IntStream.range(0, STARTS).mapToObj(s -> start(s, batches)).toList();
    List<SparseFit> promising = best(starts, 0, TRIAL_ROUNDS);
    progress.report("learning the rates", 1, 3);
    List<SparseFit> valleys = best(promising, TRIAL_ROUNDS, ROUNDS);
    progress.report("learning the rates", 2, 3);
    SparseFit first = valleys.get(0);
    for (int round = 0; round < LAST_ROUNDS; round++) {
      NormalEquations equations = first.descend(Leniency.NONE);
      prior.batch.revise(first.at().deviations(), equations.batchVariances());
      first.likelihood.reviseSensors(first.freedom());
    }
    first.descend(Leniency.NONE);
    List<Member> members = sample(valleys);
    this.best = members.isEmpty() ? first : better(first, members.get(0).at());
    best.prune();
    samples.add(prior.coefficients(best.at().plant()));
    members.forEach(member -> samples.add(prior.coefficients(member.at().plant())));
    progress.report("learning the rates", 3, 3);
    if (Knob.DEBUG) {
      var sb = new StringBuilder("members " + samples.size() + " best " + Math.round(best.improbability()));
      mechanism.stated().forEach((q, p) -> { double c = samples.get(0)[q]; boolean o = byName.containsKey(p.name());
        double share = samples.stream().filter(m -> m[q] > 0).count() / (double) samples.size();
        if (o ? c > 0 : Math.abs(c) > 0.05) sb.append(String.format(" %s=%.3g%s", p.name(), p.value() * (o ? Math.expm1(c) : Math.exp(c)), o ? "(" + Math.round(100 * share) + ")" : "")); });
      Knob.log(sb.toString());
    }
  }

  private SparseFit start(int number, List<Batch> batches) {
    Unknowns zero = Unknowns.zero(prior, batches.size());
    double[] plant = number == 0 ? candidates.guess() : candidates.guess(Seeds.stream(1, number));
    return fit(
        new Likelihood(mechanism, prior, batches),
        new Unknowns(plant, zero.omitted(), zero.deviations()));
  }

  private SparseFit fit(Likelihood likelihood, Unknowns start) {
    return new SparseFit(likelihood, candidates, candidates.lasso(), start, DAMPING);
  }

  /** Runs these rounds of each fit, and keeps one fit for each chain, the best first. */
  private List<SparseFit> best(List<SparseFit> fits, int from, int to) {
    record Ranked(SparseFit fit, double improbability) {}
    List<Ranked> ranked =
        Attempts.any(
            fits.size(),
            k -> {
              SparseFit fit = fits.get(k);
              for (int round = from; round < to; round++) {
                fit.descend(leniency(round));
                if (round >= SENSORS_FROM && round < to - 1) {
                  fit.likelihood.reviseSensors(fit.freedom());
                }
              }
              return new Ranked(fit, fit.improbability());
            });
    Knob.log(ranked.stream().map(r -> Math.round(r.improbability)).toList().toString());
    return ranked.stream()
        .sorted(Comparator.comparingDouble(Ranked::improbability))
        .limit(CHAINS)
        .map(Ranked::fit)
        .toList();
  }

  private static Leniency leniency(int round) {
    return round < LOOSE_ROUNDS
        ? new Leniency(0.1 * Math.pow(0.6, round), 0.6)
        : new Leniency(0, round < NUDGED_ROUNDS ? 0.6 * Math.pow(0.7, round + 1 - LOOSE_ROUNDS) : 0);
  }

  /** Samples from the first valley and its rivals, the closest fit first. */
  private List<Member> sample(List<SparseFit> valleys) {
    SparseFit first = valleys.get(0);
    Likelihood likelihood = first.likelihood;
    double least = likelihood.cost(first.at());
    List<Unknowns> rivals =
        valleys.stream()
            .map(SparseFit::at)
            .filter(at -> at.equals(first.at()) || likelihood.cost(at) < least + RIVAL)
            .toList();
    // A true sample's misfit exceeds the least by half a chi-square with the fit's freedom.
    double slack = 10 + 0.7 * first.freedom();
    var chain = new StructureChain(likelihood, candidates);
    List<Member> members =
        IntStream.range(0, CHAINS)
            .parallel()
            .mapToObj(
                k -> chain.walk(rivals.get(k % rivals.size()), MOVES, least + slack, Seeds.stream(2, k)))
            .flatMap(List::stream)
            .sorted(Comparator.comparingDouble(Member::cost))
            .toList();
    double limit = slack + members.stream().mapToDouble(Member::cost).reduce(least, Math::min);
    Knob.log("rivals " + rivals.size() + members.stream().map(m -> Math.round(m.cost() - least)).toList());
    return members.stream().filter(member -> member.cost() < limit).toList();
  }

  /** A chain may have found a deeper valley than any start did. */
  private SparseFit better(SparseFit first, Unknowns other) {
    SparseFit second = fit(first.likelihood.copy(), other);
    for (int round = 0; round < LAST_ROUNDS; round++) {
      second.descend(Leniency.NONE);
    }
    return second.improbability() < first.improbability() ? second : first;
  }

  /** The scatter of the readings about the best fit. */
  Sensors sensors() {
    return best.likelihood.sensors();
  }

  /** The samples, and a Gaussian about the best fit in the terms that it has. */
  Posterior posterior() {
    double[] c = best.at().plant();
    DMatrixRMaj precision = best.likelihood.equations(best.at(), Leniency.NONE).dataPrecision();
    for (int k = 0; k < c.length; k++) {
      double added = candidates.isOptional(k) && c[k] == 0 ? ABSENT : LEAST_PRECISION;
      precision.add(k, k, added + Math.pow(prior.plant.sd(k), -2));
    }
    return new Laplace(mechanism, prior, best.likelihood.fits, best.at())
        .posterior(new Cholesky(precision).inverseRoot())
        .withSamples(samples.stream().map(s -> Arrays.copyOf(s, mechanism.terms.size())).toList());
  }

  /** The highest that a state got in any batch, as the median sample has it. */
  double[] peaks() {
    List<double[]> peaks = samples.parallelStream().map(best.likelihood::peaks).toList();
    return IntStream.range(0, peaks.get(0).length)
        .mapToDouble(i -> peaks.stream().mapToDouble(p -> p[i]).sorted().toArray()[peaks.size() / 2])
        .toArray();
  }
}
