package org.feedpilot.engine.calibration;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.balance.CandidateTerm;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.model.Seeds;

/**
 * The prior of each of the plant's coefficients, where some belong to {@link CandidateTerm
 * candidate terms}. Such a term's parameter is its value times exp(c) - 1, which is linear where
 * the term is slight and logarithmic where it is large.
 */
final class CandidatePrior {
  private static final CandidateTerm CERTAIN = new CandidateTerm(1, 0);

  /** The lasso's slope, in minus the logarithm of a term's chance. */
  private static final double LASSO = 0.7;

  /** A random start lies this share of the prior's width from its centre. */
  private static final double SCATTER = 0.6;

  private final CandidateTerm[] candidates;
  private final double[] precisions;

  CandidatePrior(Mechanism mechanism, CoefficientPrior prior, Map<String, CandidateTerm> byName) {
    this.candidates =
        IntStream.of(prior.plant.coefficients())
            .mapToObj(q -> q < mechanism.terms.size() ? mechanism.nameOf(q) : "")
            .map(name -> byName.getOrDefault(name, CERTAIN))
            .toArray(CandidateTerm[]::new);
    this.precisions = prior.plant.precisions();
  }

  boolean isOptional(int member) {
    return candidates[member].chance() < 1;
  }

  double[] chances() {
    return Arrays.stream(candidates).mapToDouble(CandidateTerm::chance).toArray();
  }

  /**
   * One over the prior variance of each coefficient that every organism has, and 0 for the rest.
   */
  double[] certainPrecisions() {
    return IntStream.range(0, precisions.length)
        .mapToDouble(k -> isOptional(k) ? 0 : precisions[k])
        .toArray();
  }

  /** How many candidate terms these coefficients hold. */
  long present(double[] plant) {
    return IntStream.range(0, plant.length).filter(k -> isOptional(k) && plant[k] > 0).count();
  }

  /** The priors, with a lasso that is steeper on the less likely terms. */
  SparseFit.Penalty lasso() {
    double[] centre = new double[candidates.length];
    Arrays.setAll(centre, k -> LASSO * Math.log(candidates[k].chance()) / precisions[k]);
    return new SparseFit.Penalty(centre, precisions, new boolean[centre.length]);
  }

  /**
   * A place to start a fit from: 0 is the plainest, and others have terms present by their chance.
   */
  double[] guess(int number) {
    if (number == 0) {
      return Arrays.stream(candidates).mapToDouble(c -> Math.log1p(c.guess())).toArray();
    }
    UniformRandomProvider random = Seeds.stream(1, number);
    double[] z = Seeds.normals(random, candidates.length);
    for (int k = 0; k < z.length; k++) {
      CandidateTerm term = candidates[k];
      double size = term.guess() > 0 ? term.guess() : random.nextDouble() < term.chance() ? 2 : 0;
      z[k] =
          isOptional(k)
              ? Math.log1p(size * Math.exp(z[k]))
              : SCATTER * z[k] / Math.sqrt(precisions[k]);
    }
    return z;
  }
}
