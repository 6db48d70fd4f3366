package org.feedpilot.engine.numerics;

import static org.feedpilot.engine.numerics.Matrices.product;
import static org.feedpilot.engine.numerics.Vectors.plus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.special.Erf;

/**
 * A regression with a few large effects. Each is absent, or is one of many candidates, and the data
 * weigh them all. This is the sum of single effects of Wang, Sarkar, Carbonetto and Stephens
 * (2020), with half-normal sizes.
 */
public final class SumOfSingleEffects {
  private static final int EFFECTS = 6;

  /** The chance, before any data, that each of them is there. */
  private static final double PRESENT = 0.4;

  private static final int MOST_SWEEPS = 8;

  /** The sweeps end once no effect moves by this many of the data's standard errors. */
  private static final double SETTLED = 0.01;

  /**
   * The effects' sum on each coefficient.
   *
   * @param chance that any effect is on it
   * @param covariance its covariance
   */
  public record Belief(double[] chance, double[] mean, DMatrixRMaj covariance) {
    public static Belief none(int size) {
      return new Belief(new double[size], new double[size], new DMatrixRMaj(size, size));
    }
  }

  private record Candidate(int member, double odds, double scale) {
    /** Its posterior, where a size x has the log likelihood gradient x - curvature x² / 2. */
    Size given(double curvature, double gradient) {
      double sd = Math.copySign(1 / Math.sqrt(Math.max(0, curvature) + 1 / (scale * scale)), scale);
      double z = Math.max(-25, gradient * sd);
      double tail = Erf.erfc(-z / Math.sqrt(2));
      double mean = z + Math.sqrt(2 / Math.PI) * Math.exp(-z * z / 2) / tail;
      return new Size(
          member,
          Math.log(odds * sd / scale * tail) + z * z / 2,
          sd * mean,
          sd * sd * (1 + z * mean));
    }
  }

  /** A candidate's log odds after the data, and its size's mean and mean square if it is so. */
  private record Size(int member, double logOdds, double mean, double square) {}

  /** One effect's chance, mean and mean square on each coefficient. */
  private record Effect(double[] chance, double[] mean, double[] square) {
    Effect(int size) {
      this(new double[size], new double[size], new double[size]);
    }
  }

  private final List<Candidate> candidates = new ArrayList<>();

  /**
   * Adds what an effect could be.
   *
   * @param member the coefficient that it adds to
   * @param odds how plausible it is beforehand, beside the other candidates
   * @param scale its sign, and the root of its mean square
   */
  public void add(int member, double odds, double scale) {
    candidates.add(new Candidate(member, odds, scale));
  }

  public boolean isEmpty() {
    return candidates.isEmpty();
  }

  /**
   * Where a sum x has the log likelihood gradient' x - x' curvature x / 2. Each effect in turn
   * explains what the others leave.
   */
  public Belief given(DMatrixRMaj curvature, double[] gradient) {
    Effect[] effects = new Effect[EFFECTS];
    Arrays.setAll(effects, e -> new Effect(gradient.length));
    double[] sum = new double[gradient.length];
    double moved = Double.POSITIVE_INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS && moved > SETTLED; sweep++) {
      moved = 0;
      for (int e = 0; e < EFFECTS; e++) {
        Effect before = effects[e];
        double[] others = plus(sum, -1, before.mean());
        effects[e] = single(curvature, plus(gradient, -1, product(curvature, others)));
        sum = plus(others, 1, effects[e].mean());
        for (int k = 0; k < sum.length; k++) {
          double change = Math.abs(effects[e].mean()[k] - before.mean()[k]);
          moved = Math.max(moved, change * Math.sqrt(Math.max(0, curvature.get(k, k))));
        }
      }
    }
    return belief(effects, sum);
  }

  private Effect single(DMatrixRMaj curvature, double[] gradient) {
    List<Size> sizes =
        candidates.stream()
            .map(c -> c.given(curvature.get(c.member(), c.member()), gradient[c.member()]))
            .toList();
    double absent =
        Math.log((1 - PRESENT) / PRESENT * candidates.stream().mapToDouble(Candidate::odds).sum());
    double most = sizes.stream().mapToDouble(Size::logOdds).reduce(absent, Math::max);
    double total =
        Math.exp(absent - most)
            + sizes.stream().mapToDouble(s -> Math.exp(s.logOdds() - most)).sum();
    var effect = new Effect(gradient.length);
    for (Size size : sizes) {
      double chance = Math.exp(size.logOdds() - most) / total;
      effect.chance()[size.member()] += chance;
      effect.mean()[size.member()] += chance * size.mean();
      effect.square()[size.member()] += chance * size.square();
    }
    return effect;
  }

  /**
   * A small chance of a large effect has a wide variance but hardly moves a 90% interval. A
   * Gaussian is to stand in for it, so each variance is scaled by the root of its chance.
   */
  private static Belief belief(Effect[] effects, double[] sum) {
    int size = sum.length;
    double[] chance = new double[size];
    var covariance = new DMatrixRMaj(size, size);
    for (Effect effect : effects) {
      Arrays.setAll(chance, k -> chance[k] + (1 - chance[k]) * effect.chance()[k]);
      for (int k = 0; k < size; k++) {
        covariance.add(k, k, effect.square()[k]);
      }
    }
    double[][] means = Arrays.stream(effects).map(Effect::mean).toArray(double[][]::new);
    CommonOps_DDRM.subtractEquals(covariance, Matrices.gram(new DMatrixRMaj(means)));
    double[] scale = Arrays.stream(chance).map(p -> Math.pow(p, 0.25)).toArray();
    Arrays.setAll(covariance.data, k -> covariance.data[k] * scale[k / size] * scale[k % size]);
    return new Belief(chance, sum, covariance);
  }
}
