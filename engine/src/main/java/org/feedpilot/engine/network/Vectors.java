package org.feedpilot.engine.network;

/**
 * Loops over one number of every draw or batch. Each array is read at the same index, which is the
 * form that the JIT compiler turns into vector instructions. The first array gives the length.
 */
final class Vectors {
  private Vectors() {}

  static void add(double[] sum, double term) {
    for (int b = 0; b < sum.length; b++) {
      sum[b] += term;
    }
  }

  static void add(double[] sum, double factor, double[] x) {
    for (int b = 0; b < sum.length; b++) {
      sum[b] += factor * x[b];
    }
  }

  static void add(double[] sum, double[] factor, double[] x) {
    for (int b = 0; b < sum.length; b++) {
      sum[b] += factor[b] * x[b];
    }
  }

  static void copy(double[] to, double[] from) {
    System.arraycopy(from, 0, to, 0, to.length);
  }

  static double sum(double[] x) {
    double sum = 0;
    for (double term : x) {
      sum += term;
    }
    return sum;
  }

  static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int b = 0; b < x.length; b++) {
      sum += x[b] * y[b];
    }
    return sum;
  }
}
