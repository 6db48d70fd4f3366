package org.feedpilot.engine.numerics;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Arithmetic on plain arrays. The first array gives the length. The JIT compiler vectorises these
 * loops over whole arrays, but not EJML's over parts of one.
 */
public final class Vectors {
  private Vectors() {}

  public static void add(double[] sum, double term) {
    for (int b = 0; b < sum.length; b++) {
      sum[b] += term;
    }
  }

  public static void add(double[] sum, double factor, double[] x) {
    for (int b = 0; b < sum.length; b++) {
      sum[b] += factor * x[b];
    }
  }

  public static void add(double[] sum, double[] factor, double[] x) {
    for (int b = 0; b < sum.length; b++) {
      sum[b] += factor[b] * x[b];
    }
  }

  /**
   * Adds each row times its weight, in their order. Four rows at a time take half as long as one by
   * one, and four weights of zero take no time.
   */
  public static void addRows(double[] sum, double[] weights, double[][] rows) {
    int k = 0;
    for (; k + 4 <= rows.length; k += 4) {
      if (weights[k] != 0 || weights[k + 1] != 0 || weights[k + 2] != 0 || weights[k + 3] != 0) {
        addFourRows(sum, weights, rows, k);
      }
    }
    for (; k < rows.length; k++) {
      add(sum, weights[k], rows[k]);
    }
  }

  private static void addFourRows(double[] sum, double[] weights, double[][] rows, int k) {
    double a = weights[k];
    double b = weights[k + 1];
    double c = weights[k + 2];
    double d = weights[k + 3];
    double[] w = rows[k];
    double[] x = rows[k + 1];
    double[] y = rows[k + 2];
    double[] z = rows[k + 3];
    for (int j = 0; j < sum.length; j++) {
      sum[j] = sum[j] + a * w[j] + b * x[j] + c * y[j] + d * z[j];
    }
  }

  /** a + factor b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = a.clone();
    add(sum, factor, b);
    return sum;
  }

  /** Element by element. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    add(product, a, b);
    return product;
  }

  public static double[] scaled(double[] x, double factor) {
    double[] scaled = new double[x.length];
    add(scaled, factor, x);
    return scaled;
  }

  public static double[][] scaled(double[][] rows, double factor) {
    return Arrays.stream(rows).map(row -> scaled(row, factor)).toArray(double[][]::new);
  }

  /** The value, kept between -most and most. */
  public static double clip(double value, double most) {
    return value > most ? most : value < -most ? -most : value;
  }

  /** Of an even count, the greater of the middle two. NaN counts as the greatest. */
  public static double upperMedian(double[] x) {
    return Arrays.stream(x).sorted().toArray()[x.length / 2];
  }

  /** One number of each item, in rising order. For a few items a stream costs many times more. */
  public static <T> double[] sorted(Collection<T> items, ToDoubleFunction<T> number) {
    double[] sorted = new double[items.size()];
    int k = 0;
    for (T item : items) {
      sorted[k++] = number.applyAsDouble(item);
    }
    Arrays.sort(sorted);
    return sorted;
  }

  public static void copy(double[] to, double[] from) {
    System.arraycopy(from, 0, to, 0, to.length);
  }

  /** The index of the first greatest entry. */
  public static int argMax(double[] x) {
    return IntStream.range(0, x.length).reduce((a, b) -> x[b] > x[a] ? b : a).orElseThrow();
  }

  public static double sum(double[] x) {
    double sum = 0;
    for (double term : x) {
      sum += term;
    }
    return sum;
  }

  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int b = 0; b < x.length; b++) {
      sum += x[b] * y[b];
    }
    return sum;
  }
}
