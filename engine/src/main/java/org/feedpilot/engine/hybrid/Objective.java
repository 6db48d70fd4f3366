package org.feedpilot.engine.hybrid;

import java.util.Collection;

/**
 * How a search weighs its scenarios.
 *
 * @param caution the weight of the worst tenth of rewards beside the rest, from 0 to 1
 * @param pessimistic whether the rest counts as the expected lesser gain of two scenarios, in place
 *     of the mean. Sampled plants disagree most where no batch has been, and this penalises that
 */
record Objective(double caution, boolean pessimistic, TrustRegion trust) {
  /** Breaches are only estimated, so a search aims at this share of a limit's allowance. */
  private static final double AIM = 0.85;

  /** Learnt rates underrate them by about half. */
  private static final double PESSIMISTIC_AIM = 0.4;

  double aim() {
    return pessimistic ? PESSIMISTIC_AIM : AIM;
  }

  /**
   * The weight of a scenario with this gain, which is 1 on average. The lesser of two draws has
   * twice the density, times the chance that the other draw is greater.
   */
  double weight(double gain, Collection<Double> all) {
    return pessimistic
        ? 2 * (all.stream().filter(other -> other > gain).count() + 0.5) / all.size()
        : 1;
  }
}
