package org.feedpilot.engine.hybrid;

import static org.ejml.dense.row.CommonOps_DDRM.addEquals;
import static org.ejml.dense.row.CommonOps_DDRM.extract;
import static org.feedpilot.engine.hybrid.Matrices.part;
import static org.feedpilot.engine.hybrid.Matrices.product;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Progress;

/**
 * Gauss-Newton on the plant's coefficients and each batch's deviations, with a Laplace posterior.
 * Each batch's deviations are eliminated on their own, so time grows with the number of batches and
 * no faster. Between steps, the priors' sizes and the sensors' noise are revised.
 */
final class Calibration {
  private static final int ROUNDS = 30;

  /** The first rounds fit loosely, to find the right valley before a starvation's cliff matters. */
  private static final double FIRST_SLACK = 0.2;

  private static final int LOOSE_ROUNDS = 10;

  /**
   * One batch's normal equations with its deviation d eliminated. With L the Cholesky factor of d's
   * own precision and s the plant's step, d's step is L^-T coupling [-s; 1].
   *
   * @param reduced its share of the plant's precision and, in the last column, of the gradient
   */
  private record Block(DMatrixRMaj reduced, Cholesky own, DMatrixRMaj coupling) {}

  private final Mechanism mechanism;
  private final Prior prior;
  private final int[] plantTerms;
  private final int[] batchTerms;
  private final List<BatchFit> fits;
  private final Sensors stated;
  private Sensors sensors;
  private double[] plant;
  private List<double[]> deviations;

  private Calibration(Mechanism mechanism, Prior prior, List<Batch> batches) {
    this.mechanism = mechanism;
    this.prior = prior;
    this.plantTerms = prior.plant.coefficients();
    this.batchTerms = prior.batch.coefficients();
    this.fits = batches.stream().map(batch -> new BatchFit(mechanism, batch)).toList();
    this.stated = Sensors.stated(mechanism.process, mechanism.ranges);
    this.sensors = stated;
    this.plant = new double[plantTerms.length];
    this.deviations = eachBatch(b -> new double[batchTerms.length]);
  }

  static Calibration run(Mechanism mechanism, Prior prior, List<Batch> batches, Progress progress) {
    var calibration = new Calibration(mechanism, prior, batches);
    for (int round = 0; round < ROUNDS && !batches.isEmpty(); round++) {
      calibration.round(round);
      progress.report("calibrating", round + 1, ROUNDS);
    }
    return calibration;
  }

  /** The scatter of the readings about the fit. */
  Sensors sensors() {
    return sensors;
  }

  private void round(int round) {
    List<Block> blocks = blocks(round < LOOSE_ROUNDS ? FIRST_SLACK * Math.pow(0.65, round) : 0);
    DMatrixRMaj system = system(blocks);
    int size = plant.length;
    var precision = new Cholesky(part(system, 0, size));
    double[] step = precision.backward(precision.forward(part(system, size, size + 1))).data;
    double[] shift =
        IntStream.rangeClosed(0, size).mapToDouble(k -> k < size ? -step[k] : 1).toArray();
    List<double[]> steps =
        eachBatch(
            b ->
                blocks
                    .get(b)
                    .own()
                    .backward(product(blocks.get(b).coupling(), new DMatrixRMaj(shift)))
                    .data);
    search(step, steps);
    if (round >= LOOSE_ROUNDS / 2) {
      revise(blocks, precision);
    }
  }

  private List<Block> blocks(double slack) {
    int size = plant.length;
    int own = batchTerms.length;
    int residual = mechanism.terms.size() + stated.relative().length;
    int[] columns = IntStream.concat(IntStream.of(plantTerms), IntStream.of(residual)).toArray();
    return eachBatch(
        b -> {
          double[] deviation = deviations.get(b);
          DMatrixRMaj rows = fits.get(b).linearise(coefficients(plant, deviation), sensors, slack);
          DMatrixRMaj normal = Matrices.gram(rows);
          DMatrixRMaj precision = Matrices.pick(normal, batchTerms, batchTerms);
          DMatrixRMaj coupling = Matrices.pick(normal, batchTerms, columns);
          for (int k = 0; k < own; k++) {
            double weight = Math.pow(prior.batch.sd(k), -2);
            precision.add(k, k, weight);
            coupling.add(k, size, -weight * deviation[k]);
          }
          var factor = new Cholesky(precision);
          coupling = factor.forward(coupling);
          DMatrixRMaj reduced = Matrices.pick(normal, columns, columns);
          addEquals(reduced, -1, Matrices.gram(coupling));
          return new Block(reduced, factor, coupling);
        });
  }

  private DMatrixRMaj system(List<Block> blocks) {
    int size = plant.length;
    var system = new DMatrixRMaj(size + 1, size + 1);
    blocks.forEach(block -> addEquals(system, block.reduced()));
    for (int k = 0; k < size; k++) {
      double weight = Math.pow(prior.plant.sd(k), -2);
      system.add(k, k, weight);
      system.add(k, size, -weight * plant[k]);
    }
    system.reshape(size, size + 1, true);
    return system;
  }

  /** Takes the longest of the step's halvings that lowers the cost. */
  private void search(double[] step, List<double[]> steps) {
    double cost = cost(plant, deviations);
    for (double length = 1; length > 0.01; length /= 2) {
      double share = length;
      double[] moved = moved(plant, step, share);
      List<double[]> movedDeviations =
          eachBatch(b -> moved(deviations.get(b), steps.get(b), share));
      if (cost(moved, movedDeviations) < cost) {
        plant = moved;
        deviations = movedDeviations;
        return;
      }
    }
  }

  private double cost(double[] plant, List<double[]> deviations) {
    List<Double> costs =
        eachBatch(
            b ->
                fits.get(b).cost(coefficients(plant, deviations.get(b)))
                    + prior.batch.cost(deviations.get(b)));
    return prior.plant.cost(plant) + costs.stream().mapToDouble(Double::doubleValue).sum();
  }

  private void revise(List<Block> blocks, Cholesky precision) {
    DMatrixRMaj root = precision.inverseRoot();
    List<double[]> variances =
        eachBatch(
            b -> {
              Block block = blocks.get(b);
              DMatrixRMaj inherited =
                  block.own().backward(product(part(block.coupling(), 0, plant.length), root));
              return moved(
                  Matrices.rowSquares(block.own().inverseRoot()),
                  Matrices.rowSquares(inherited),
                  1);
            });
    double used =
        prior.plant.revise(List.of(plant), List.of(Matrices.rowSquares(root)))
            + prior.batch.revise(deviations, variances);
    double readings = fits.stream().mapToInt(fit -> fit.samples.size()).sum();
    for (int i = 0; i < 3; i++) {
      sensors =
          sensors.revised(
              stated, fits, readings / Math.max(readings - used, Math.max(1, readings / 4)));
    }
  }

  Posterior posterior() {
    DMatrixRMaj plantRoot = new Cholesky(part(system(blocks(0)), 0, plant.length)).inverseRoot();
    double[] mean = coefficients(plant, new double[batchTerms.length]);
    var root = new DMatrixRMaj(mean.length, plant.length + batchTerms.length);
    double[] batchSd = new double[mean.length];
    for (int k = 0; k < plant.length; k++) {
      extract(plantRoot, k, k + 1, 0, plant.length, root, plantTerms[k], 0);
    }
    double[] plantSd = Arrays.stream(Matrices.rowSquares(root)).map(Math::sqrt).toArray();
    for (int k = 0; k < batchTerms.length; k++) {
      batchSd[batchTerms[k]] = prior.batch.sd(k);
      root.set(batchTerms[k], plant.length + k, prior.batch.sd(k));
    }
    int terms = mechanism.terms.size();
    double[] start = mechanism.process.start();
    double[] startSd = new double[start.length];
    for (int i = 0; i < start.length; i++) {
      int state = i;
      double base = fits.stream().mapToDouble(fit -> fit.start[state]).average().orElse(start[i]);
      double scatter =
          fits.stream()
              .mapToDouble(fit -> Math.pow(fit.start[state] - base, 2))
              .average()
              .orElse(0);
      start[i] = base * Math.exp(mean[terms + i]);
      startSd[i] =
          Math.hypot(
              Math.sqrt(scatter), start[i] * Math.hypot(plantSd[terms + i], batchSd[terms + i]));
    }
    root.reshape(terms, root.numCols, true);
    return new Posterior(
        Arrays.copyOf(mean, terms),
        root,
        Arrays.copyOf(plantSd, terms),
        Arrays.copyOf(batchSd, terms),
        Gaussian.independent(start, startSd));
  }

  private double[] coefficients(double[] plant, double[] deviation) {
    double[] c = new double[mechanism.terms.size() + stated.relative().length];
    for (int k = 0; k < plant.length; k++) {
      c[plantTerms[k]] = plant[k];
    }
    for (int k = 0; k < deviation.length; k++) {
      c[batchTerms[k]] += deviation[k];
    }
    return c;
  }

  private <T> List<T> eachBatch(IntFunction<T> work) {
    return IntStream.range(0, fits.size()).parallel().mapToObj(work).toList();
  }

  private static double[] moved(double[] from, double[] step, double length) {
    return IntStream.range(0, from.length).mapToDouble(k -> from[k] + length * step[k]).toArray();
  }
}
