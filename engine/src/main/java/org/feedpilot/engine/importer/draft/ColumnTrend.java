package org.feedpilot.engine.importer.draft;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** How a column's values move within each batch, summed over the batches. */
final class ColumnTrend {
  /** A total may dip by this share of its range, or be reset on this share of its rising steps. */
  private static final double NOISE = 0.05;

  private static final double RESETS = 0.1;

  /** A short table of what is named as a total has so few rows between resets. */
  private static final double FREQUENT_RESETS = 0.34;

  /** What ends this share of its range above its start has risen. */
  private static final double RISEN = 0.25;

  /** A sensor's noise does not reach this share of the highest value below zero. */
  private static final double NEGATIVE = 0.2;

  /**
   * A reading of a feed explains the volume if it leaves no more than this share of its variance.
   */
  private static final double EXPLAINED = 0.02;

  private static final List<ColumnPart> KINDS =
      List.of(ColumnPart.RATE, ColumnPart.TOTAL, ColumnPart.DOSE);

  private final DoubleSummaryStatistics values = new DoubleSummaryStatistics();
  private int runs;
  private int moving;
  private int climbing;
  private int draining;
  private int resetting;
  private int refilled;
  private double firsts;
  private double lasts;
  private double ranges;
  private long steps;
  private long rises;
  private long unitSteps;
  private boolean binary = true;

  /**
   * For the least squares of the volume's rise v on the amount fed a: Σv², then Σa² and Σav by
   * kind.
   */
  private double volumeSquares;

  private final double[] fedSquares = new double[KINDS.size()];
  private final double[] products = new double[KINDS.size()];

  /** One batch's values, in order of time and with no gaps. */
  void add(double[] run) {
    if (run.length == 0) {
      return;
    }
    DoubleSummaryStatistics own = Arrays.stream(run).summaryStatistics();
    double range = own.getMax() - own.getMin();
    values.combine(own);
    runs++;
    firsts += run[0];
    lasts += run[run.length - 1];
    ranges += range;
    steps += run.length - 1;
    rises += IntStream.range(1, run.length).filter(i -> run[i] > run[i - 1]).count();
    unitSteps +=
        IntStream.range(1, run.length)
            .filter(i -> run[i] == run[i - 1] + 1 && run[i] == Math.rint(run[i]))
            .count();
    binary &= Arrays.stream(run).allMatch(it -> it == 0 || it == 1);
    if (range > 0) {
      moving++;
      climbing += climbs(run, 1, range, false) ? 1 : 0;
      draining += climbs(run, -1, range, false) ? 1 : 0;
      resetting += climbs(run, 1, range, true) ? 1 : 0;
      refilled += climbs(run, -1, range, true) ? 1 : 0;
    }
  }

  /** One batch's rows, with NaN for a gap, as evidence of how this column records a feed. */
  void compare(double[] times, double[] feed, double[] volume) {
    double[] fed = new double[KINDS.size()];
    double held = Arrays.stream(feed).filter(it -> !Double.isNaN(it)).findFirst().orElse(0);
    for (int i = 1; i < times.length && !Double.isNaN(volume[0]); i++) {
      fed[0] += held * (times[i] - times[i - 1]);
      fed[1] += Double.isNaN(feed[i]) ? 0 : feed[i] - held;
      fed[2] += Double.isNaN(feed[i - 1]) ? 0 : feed[i - 1];
      held = Double.isNaN(feed[i]) ? held : feed[i];
      double rise = volume[i] - volume[0];
      if (!Double.isNaN(rise)) {
        volumeSquares += rise * rise;
        for (int k = 0; k < fed.length; k++) {
          fedSquares[k] += fed[k] * fed[k];
          products[k] += fed[k] * rise;
        }
      }
    }
  }

  /** Which of two kinds of feed explains the volume, if only one clearly does. */
  Optional<ColumnPart> explainsVolume(ColumnPart one, ColumnPart other) {
    ColumnPart better = unexplained(one) < unexplained(other) ? one : other;
    double worse = Math.max(unexplained(one), unexplained(other));
    return Optional.of(better)
        .filter(it -> unexplained(it) < EXPLAINED && worse > 4 * unexplained(it) + EXPLAINED / 10);
  }

  boolean isEmpty() {
    return runs == 0;
  }

  boolean varies() {
    return values.getMax() > values.getMin();
  }

  boolean variesWithinBatches() {
    return moving > 0 || (steps == 0 && !isEmpty());
  }

  boolean isOff() {
    return !varies() && values.getMax() <= 0;
  }

  boolean isBinary() {
    return binary;
  }

  boolean counts() {
    return steps > 1 && unitSteps >= 0.9 * steps;
  }

  /** Whether it never falls, but for noise and resets. */
  boolean accumulates() {
    return isUsual(climbing);
  }

  boolean drains() {
    return isUsual(draining);
  }

  /** As {@link #accumulates}, with more resets than the values alone would allow. */
  boolean mayAccumulate() {
    return isUsual(resetting);
  }

  boolean mayDrain() {
    return isUsual(refilled);
  }

  boolean startsAtZero() {
    return Math.abs(firsts) < NOISE * lasts;
  }

  /** Whether it starts at about 0 and rises at most steps, as a total does and few settings do. */
  boolean growsFromZero() {
    return accumulates() && startsAtZero() && rises >= 3 && 3 * rises >= 2 * steps;
  }

  boolean rises() {
    return lasts - firsts > RISEN * ranges;
  }

  boolean isSigned() {
    return values.getMin() < Math.min(0, -NEGATIVE * values.getMax());
  }

  double first() {
    return runs == 0 ? 0 : firsts / runs;
  }

  double last() {
    return runs == 0 ? 0 : lasts / runs;
  }

  double highest() {
    return runs == 0 ? 0 : values.getMax();
  }

  private double unexplained(ColumnPart kind) {
    int k = KINDS.indexOf(kind);
    return products[k] > 0 ? 1 - products[k] * products[k] / (fedSquares[k] * volumeSquares) : 1;
  }

  private boolean isUsual(int batches) {
    return moving > 0 && batches >= 0.8 * moving;
  }

  /** A reset is a single step that gives up most of what was gained or, if lenient, any of it. */
  private static boolean climbs(double[] run, int sign, double range, boolean lenient) {
    double low = sign * run[0];
    double high = low;
    boolean sinks = false;
    int resets = 0;
    int ups = 0;
    int downs = 0;
    for (int i = 1; i < run.length; i++) {
      double value = sign * run[i];
      double fall = sign * run[i - 1] - value;
      if (fall > Math.max(NOISE * range, lenient ? 0 : (high - low) / 2)) {
        resets++;
        low = value;
        high = value;
      }
      high = Math.max(high, value);
      sinks |= high - value > NOISE * range;
      ups += fall < 0 ? 1 : 0;
      downs += fall > 0 ? 1 : 0;
    }
    return (!sinks && resets <= (lenient ? FREQUENT_RESETS : RESETS) * ups)
        || downs <= RESETS * ups;
  }
}
