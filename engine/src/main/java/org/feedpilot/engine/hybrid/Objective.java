package org.feedpilot.engine.hybrid;

import java.util.Collection;

/**
 * How a search weighs its scenarios.
 *
 * @param caution the weight of the worst tenth of rewards beside the rest, from 0 to 1
 * @param pessimistic whether the rest counts as the expected lesser gain of two scenarios, in place
 *     of the mean. Sampled plants disagree most where no batch has been, and this penalises that
 * @param ceilings by state, a limit beside the user's own
 */
record Objective(double caution, boolean pessimistic, double[] ceilings) {
  static final double POWER = Knob.of("power", 2);
  /**
   * The share of a limit's allowance to aim at. Breaches are only estimated, and less well by learnt
   * rates.
   */
  double aim() {
    return pessimistic ? 0.4 : 0.85;
  }

  /** The weight of a scenario with this gain among others, which is 1 on average. */
  double weight(double gain, Collection<Double> all) {
    return pessimistic ? POWER * Math.pow((all.stream().filter(other -> other > gain).count() + 0.5) / all.size(), POWER - 1) : 1;
  }
}
