package org.feedpilot.sandbox.published;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * A dense layer that learns by Adam. Signals have a row for each unit and a column for each case.
 */
final class DenseLayer {
  enum Activation {
    LINEAR,
    RELU,
    TANH
  }

  private static final double BETA_1 = 0.9;
  private static final double BETA_2 = 0.999;

  /** Below this, Adam's moments of a dead unit would turn subnormal, which is very slow. */
  private static final double TINY = 1e-30;

  private final Activation activation;

  /** A row for each unit. The last column is the bias. */
  private final DMatrixRMaj weights;

  private final double[] first;
  private final double[] second;
  private final DMatrixRMaj input = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj output = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj bySum = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj byInput = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj byWeight = new DMatrixRMaj(0, 0);
  private int updates;

  /** Hidden weights start within 1 / sqrt(inputs), and an output layer's near zero. */
  DenseLayer(int inputs, int units, Activation activation, UniformRandomProvider random) {
    this(new DMatrixRMaj(units, inputs + 1), activation);
    double range = activation == Activation.RELU ? 1 / Math.sqrt(inputs) : 0.003;
    Arrays.setAll(weights.data, i -> random.nextDouble(-range, range));
  }

  private DenseLayer(DMatrixRMaj weights, Activation activation) {
    this.weights = weights;
    this.activation = activation;
    this.first = new double[weights.data.length];
    this.second = new double[weights.data.length];
  }

  DenseLayer copy() {
    return new DenseLayer(weights.copy(), activation);
  }

  /** From these signals, stacked. The result lasts until the next call. */
  DMatrixRMaj forward(DMatrixRMaj... signals) {
    input.reshape(weights.numCols, signals[0].numCols);
    int at = 0;
    for (DMatrixRMaj signal : signals) {
      System.arraycopy(signal.data, 0, input.data, at, signal.getNumElements());
      at += signal.getNumElements();
    }
    Arrays.fill(input.data, at, input.getNumElements(), 1);
    CommonOps_DDRM.mult(weights, input, output);
    for (int i = 0; i < output.getNumElements(); i++) {
      double sum = output.data[i];
      output.data[i] =
          switch (activation) {
            case LINEAR -> sum;
            case RELU -> Math.max(0, sum);
            case TANH -> StrictMath.tanh(sum);
          };
    }
    return output;
  }

  /**
   * Turns a loss's derivative by the last output into that by the input. Rows beyond this layer's
   * units are ignored, so the result can go straight to the layer that gave the first signal.
   */
  DMatrixRMaj backward(DMatrixRMaj byOutput) {
    blame(byOutput);
    return CommonOps_DDRM.multTransA(weights, bySum, byInput);
  }

  /** As {@link #backward}, for a first layer, whose input is not learnt. */
  void blame(DMatrixRMaj byOutput) {
    bySum.reshape(output.numRows, output.numCols);
    for (int i = 0; i < output.getNumElements(); i++) {
      double y = output.data[i];
      bySum.data[i] =
          byOutput.data[i]
              * switch (activation) {
                case LINEAR -> 1;
                case RELU -> Math.signum(y);
                case TANH -> 1 - y * y;
              };
    }
  }

  /** One step down the loss of the last backward pass. */
  void descend(double rate) {
    CommonOps_DDRM.multTransB(bySum, input, byWeight);
    updates++;
    double step =
        rate
            * Math.sqrt(1 - StrictMath.pow(BETA_2, updates))
            / (1 - StrictMath.pow(BETA_1, updates));
    for (int i = 0; i < first.length; i++) {
      double g = byWeight.data[i] + TINY;
      first[i] += (1 - BETA_1) * (g - first[i]);
      second[i] += (1 - BETA_2) * (g * g - second[i]);
      weights.data[i] -= step * first[i] / (Math.sqrt(second[i]) + 1e-8);
    }
  }

  /** Moves this share of the way to another layer's weights. */
  void follow(DenseLayer leader, double share) {
    CommonOps_DDRM.add(1 - share, weights, share, leader.weights, weights);
  }
}
