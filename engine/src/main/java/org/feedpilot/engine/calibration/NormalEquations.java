package org.feedpilot.engine.calibration;

import static org.ejml.dense.row.CommonOps_DDRM.addEquals;
import static org.ejml.dense.row.CommonOps_DDRM.diag;
import static org.feedpilot.engine.numerics.Matrices.part;
import static org.feedpilot.engine.numerics.Matrices.product;
import static org.feedpilot.engine.numerics.Vectors.plus;
import static org.feedpilot.engine.numerics.Vectors.times;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Cholesky;
import org.feedpilot.engine.numerics.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * The calibration's cost as a quadratic about one point. Each batch's deviations are eliminated on
 * their own, so time grows with the number of batches and no faster.
 */
final class NormalEquations {
  /**
   * One batch with its deviation d eliminated. With L the Cholesky factor of d's own precision and
   * s the plant's step, d's step is L^-T (gradient - coupling s).
   *
   * @param reduced its share of the plant's precision and, in the last column, of the gradient
   */
  private record Block(DMatrixRMaj reduced, Cholesky own, DMatrixRMaj coupling, double[] gradient) {
    /** d's step, for this right-hand side. */
    double[] step(double[] side, double[] plantStep) {
      return product(own.inverseRoot(), plus(side, -1, product(coupling, plantStep)));
    }
  }

  private final Unknowns at;
  private final List<Block> blocks;

  /** W, the precision of each of the plant's priors. */
  private final double[] weights;

  private final double[] gradient;

  private final DMatrixRMaj precision;
  private @Nullable DMatrixRMaj root;

  /** For each batch, {@code normals} holds A'A of its {@link BatchFit#linearise rows}. */
  NormalEquations(CoefficientPrior prior, Unknowns at, List<DMatrixRMaj> normals) {
    int size = prior.plant.size();
    this.at = at;
    this.weights = prior.plant.precisions();
    this.blocks =
        IntStream.range(0, normals.size())
            .parallel()
            .mapToObj(b -> eliminate(prior, normals.get(b), at.deviations().get(b)))
            .toList();
    var system = new DMatrixRMaj(size, size + 1);
    blocks.forEach(block -> addEquals(system, block.reduced()));
    IntStream.range(0, size).forEach(k -> system.add(k, k, weights[k]));
    this.gradient = plus(part(system, size, size + 1).data, -1, times(weights, at.ordinary()));
    this.precision = part(system, 0, size);
  }

  /** The curvature in the plant's coefficients, without their priors. */
  DMatrixRMaj dataPrecision() {
    DMatrixRMaj own = precision.copy();
    addEquals(own, -1, diag(weights));
    return own;
  }

  /** Minus the slope in the plant's coefficients, without their priors. */
  double[] dataGradient() {
    return plus(gradient, 1, times(weights, at.ordinary()));
  }

  /** R, such that R R' is the plant's covariance for given omissions. */
  private synchronized DMatrixRMaj root() {
    if (root == null) {
      root = new Cholesky(precision).inverseRoot();
    }
    return root;
  }

  private static Block eliminate(CoefficientPrior prior, DMatrixRMaj normal, double[] deviation) {
    int size = prior.plant.size();
    int[] own = prior.batch.coefficients();
    int[] columns =
        IntStream.concat(IntStream.of(prior.plant.coefficients()), IntStream.of(normal.numCols - 1))
            .toArray();
    DMatrixRMaj precision = Matrices.pick(normal, own, own);
    DMatrixRMaj coupling = Matrices.pick(normal, own, columns);
    double[] weights = prior.batch.precisions();
    for (int k = 0; k < own.length; k++) {
      precision.add(k, k, weights[k]);
      coupling.add(k, size, -weights[k] * deviation[k]);
    }
    var factor = new Cholesky(precision);
    coupling = factor.forward(coupling);
    DMatrixRMaj reduced = Matrices.pick(normal, columns, columns);
    addEquals(reduced, -1, Matrices.gram(coupling));
    reduced.reshape(size, size + 1, true);
    return new Block(reduced, factor, part(coupling, 0, size), part(coupling, size, size + 1).data);
  }

  /** The step to the least cost, if the omissions are to be these. */
  Unknowns step(double[] omitted) {
    double[] change = plus(omitted, -1, at.omitted());
    double[] step = plantStep(change);
    return new Unknowns(step, change, completed(step).deviations());
  }

  /** This step in the plant, with the step in each batch's deviations that suits it best. */
  Unknowns completed(double[] step) {
    return new Unknowns(
        step,
        new double[step.length],
        blocks.stream().map(block -> block.step(block.gradient(), step)).toList());
  }

  private double[] plantStep(double[] omittedChange) {
    double[] side = plus(gradient, 1, times(weights, omittedChange));
    return product(root(), product(Matrices.transposed(root()), side));
  }

  /** The log likelihood's gradient in the omissions, at these, with all else optimised out. */
  double[] omissionGradient(double[] omitted) {
    double[] plant = plus(at.plant(), 1, plantStep(plus(omitted, -1, at.omitted())));
    return times(weights, plus(plant, -1, omitted));
  }

  /** Minus its Hessian in the omissions: W - W R R' W. */
  DMatrixRMaj omissionCurvature() {
    DMatrixRMaj curvature = diag(weights);
    addEquals(curvature, -1, Matrices.gram(weighted()));
    return curvature;
  }

  /** The plant's covariance, with this covariance C of the omissions: R R' + G C G', G = R R' W. */
  DMatrixRMaj covariance(DMatrixRMaj omissionCovariance) {
    DMatrixRMaj gain = product(root(), weighted());
    DMatrixRMaj covariance = Matrices.gram(Matrices.transposed(root()));
    addEquals(covariance, product(gain, Matrices.transposed(product(gain, omissionCovariance))));
    return covariance;
  }

  /** R' W. */
  private DMatrixRMaj weighted() {
    DMatrixRMaj weighted = Matrices.transposed(root());
    for (int k = 0; k < weighted.getNumElements(); k++) {
      weighted.data[k] *= weights[k % weights.length];
    }
    return weighted;
  }

  /** The variance of each of the plant's coefficients, for given omissions. */
  double[] plantVariances() {
    return Matrices.rowSquares(root());
  }

  /** The variances of each batch's deviations: their own, and what they inherit from the plant. */
  List<double[]> batchVariances() {
    return blocks.parallelStream()
        .map(
            block ->
                plus(
                    Matrices.rowSquares(block.own().inverseRoot()),
                    1,
                    Matrices.rowSquares(block.own().backward(product(block.coupling(), root())))))
        .toList();
  }

  /** A random step in the plant and in one batch, as large as the uncertainty in them. */
  Unknowns draw(int batch, UniformRandomProvider random) {
    Block block = blocks.get(batch);
    double[] plant = product(root(), Seeds.normals(random, weights.length));
    double[] deviation = block.step(Seeds.normals(random, block.gradient().length), plant);
    return new Unknowns(plant, new double[plant.length], List.of(deviation));
  }
}
