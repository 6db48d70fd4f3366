package org.feedpilot.sandbox.study;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One way of feeding, over all plants, against the optimiser that knows each true plant.
 *
 * @param share its mean profit over the optimiser's
 * @param shareError the standard error of that ratio, over plants
 * @param worstShare its lowest share on one plant, which is {@code worstPlant}
 */
public record Standing(
    String name,
    double profit,
    double share,
    double shareError,
    double worstShare,
    long worstPlant,
    double breaches,
    double coverage,
    List<Trial> trials) {

  static Standing of(String name, List<Trial> trials, List<Trial> best) {
    int count = trials.size();
    double scale = mean(best, Trial::profit);
    double share = mean(trials, Trial::profit) / scale;
    double squares =
        IntStream.range(0, count)
            .mapToDouble(p -> Math.pow(trials.get(p).profit() - share * best.get(p).profit(), 2))
            .sum();
    ToDoubleFunction<Integer> shareOn = p -> trials.get(p).profit() / best.get(p).profit();
    int worst =
        IntStream.range(0, count).boxed().min(Comparator.comparingDouble(shareOn)).orElseThrow();
    return new Standing(
        name,
        mean(trials, Trial::profit),
        share,
        Math.sqrt(squares / (count - 1) / count) / Math.abs(scale),
        shareOn.applyAsDouble(worst),
        trials.get(worst).plant(),
        mean(trials, Trial::breaches),
        mean(trials, Trial::coverage),
        trials);
  }

  private static double mean(List<Trial> trials, ToDoubleFunction<Trial> figure) {
    return trials.stream().mapToDouble(figure).average().orElseThrow();
  }
}
