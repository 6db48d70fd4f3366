package org.feedpilot.engine.design;

import java.util.Arrays;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Vectors;

/**
 * Weighs what trial batches would add to later ones against what they cost.
 *
 * @param earned by a batch that is fed by the best plan so far
 * @param gains by trial, what it is expected to add to each later batch, after those before it
 * @param cost of one trial
 * @param campaign how many later batches there will be
 */
record ValueOfInformation(double earned, double[] gains, double cost, int campaign) {
  /** How many of the first trials pay for themselves. */
  int worthwhile() {
    return (int) Arrays.stream(gains).takeWhile(gain -> gain * campaign > cost).count();
  }

  String summary() {
    int count = worthwhile();
    String verdict =
        count == 0
            ? "More batches are not worth their cost: train on what you have."
            : count == gains.length
                ? (count == 1 ? "This batch is" : "All " + count + " are") + " worth the cost."
                : "Only the first " + (count == 1 ? "is" : count + " are") + " worth the cost.";
    return "The best plan so far earns about %s a batch. What these show should add about %s to each later batch, or %s over %d batches, and each trial costs %s. %s"
        .formatted(
            Numbers.text(earned, 3),
            Numbers.text(Vectors.sum(gains), 2),
            Numbers.text(campaign * Vectors.sum(gains), 2),
            campaign,
            Numbers.text(cost, 3),
            verdict);
  }
}
