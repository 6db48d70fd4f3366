package org.feedpilot.engine.design;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.feedpilot.engine.numerics.Statistics;

/**
 * The batches to run next, the most useful first.
 *
 * @param worthwhile how many of them are worth their cost; empty if nothing can tell yet
 * @param summary what running them is expected to bring, in a few sentences
 */
public record Design(List<Trial> trials, OptionalInt worthwhile, String summary) {
  /**
   * One batch, fed in open loop.
   *
   * @param actions by step
   * @param purpose what it is to find out
   * @param earnings empty if there is no model yet
   */
  public record Trial(
      String name, double[][] actions, String purpose, Optional<Earnings> earnings) {}

  /** A batch's median reward, and the range that holds nine in ten. */
  public record Earnings(double expected, double low, double high) {
    static Earnings of(double[] rewards) {
      return new Earnings(
          Statistics.quantile(rewards, 0.5),
          Statistics.quantile(rewards, 0.05),
          Statistics.quantile(rewards, 0.95));
    }
  }
}
