package org.feedpilot.sandbox.published;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.numerics.Adam;

/**
 * A dense layer that learns by Adam. Signals have a row for each unit and a column for each case.
 */
final class DenseLayer {
  enum Activation {
    LINEAR,
    RELU,
    TANH
  }

  /** Below this, Adam's moments of a dead unit would turn subnormal, which is very slow. */
  private static final double TINY = 1e-30;

  private final Activation activation;

  /** A row for each unit. The last column is the bias. */
  private final DMatrixRMaj weights;

  private final Adam adam;
  private final DMatrixRMaj input = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj output = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj bySum = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj byInput = new DMatrixRMaj(0, 0);
  private final DMatrixRMaj byWeight = new DMatrixRMaj(0, 0);

  /** Hidden weights start within 1 / sqrt(inputs), and an output layer's near zero. */
  DenseLayer(int inputs, int units, Activation activation, UniformRandomProvider random) {
    this(new DMatrixRMaj(units, inputs + 1), activation);
    double range = activation == Activation.RELU ? 1 / Math.sqrt(inputs) : 0.003;
    Arrays.setAll(weights.data, i -> random.nextDouble(-range, range));
  }

  private DenseLayer(DMatrixRMaj weights, Activation activation) {
    this.weights = weights;
    this.activation = activation;
    this.adam = new Adam(weights.data.length);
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
    backwardToSums(byOutput);
    return CommonOps_DDRM.multTransA(weights, bySum, byInput);
  }

  /** As {@link #backward}, but only to the weighted sums: a first layer needs no more. */
  void backwardToSums(DMatrixRMaj byOutput) {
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
    CommonOps_DDRM.add(byWeight, TINY);
    CommonOps_DDRM.addEquals(
        weights,
        -rate,
        DMatrixRMaj.wrap(weights.numRows, weights.numCols, adam.step(byWeight.data)));
  }

  /** Polyak averaging: w = (1 - τ) w + τ w', where w' is the source's. */
  void softUpdate(DenseLayer source, double tau) {
    CommonOps_DDRM.add(1 - tau, weights, tau, source.weights, weights);
  }
}
