package org.feedpilot.engine.numerics;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Sample statistics that skip missing values: whatever is not finite. With none left, NaN. */
public final class Statistics {
  private Statistics() {}

  public static double mean(double[] values) {
    return finite(values).average().orElse(Double.NaN);
  }

  public static <T> double mean(List<T> items, ToDoubleFunction<T> value) {
    return mean(values(items, value));
  }

  public static double rms(double[] values) {
    return Math.sqrt(finite(values).map(x -> x * x).average().orElse(Double.NaN));
  }

  public static <T> double rms(List<T> items, ToDoubleFunction<T> value) {
    return rms(values(items, value));
  }

  /** The population standard deviation, √(Σ (x - mean)² / n). */
  public static double sd(double[] values) {
    double mean = mean(values);
    return rms(finite(values).map(x -> x - mean).toArray());
  }

  /** The standard error of the mean, √(Σ (x - mean)² / (n - 1) / n). */
  public static double standardError(double[] values) {
    double mean = mean(values);
    long n = finite(values).count();
    return Math.sqrt(finite(values).map(x -> (x - mean) * (x - mean)).sum() / (n - 1) / n);
  }

  /** The value of rank round(p (n - 1)), with no interpolation. */
  public static double quantile(double[] values, double p) {
    double[] sorted = finite(values).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(int) Math.round(p * (sorted.length - 1))];
  }

  /** One figure of each item. */
  public static <T> double[] values(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).toArray();
  }

  private static DoubleStream finite(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite);
  }
}
