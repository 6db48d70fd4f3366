package org.feedpilot.sandbox.study;

import static org.feedpilot.engine.numerics.Statistics.mean;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.numerics.Statistics;

/**
 * One way of feeding, over all plants, against the optimiser that knows each true plant.
 *
 * @param share its mean profit over the optimiser's
 * @param shareError the standard error of that ratio, over plants
 * @param worstShare its lowest share on one plant, which is {@code worstPlant}
 */
public record ShareOfOptimum(
    String name,
    double profit,
    double share,
    double shareError,
    double worstShare,
    long worstPlant,
    double breaches,
    double coverage,
    List<PlantResult> trials) {

  static ShareOfOptimum of(String name, List<PlantResult> trials, List<PlantResult> best) {
    int count = trials.size();
    double scale = mean(best, PlantResult::profit);
    double share = mean(trials, PlantResult::profit) / scale;
    // The delta method: the error of a ratio of means is that of y - share x, over the mean of x.
    double[] residuals = new double[count];
    Arrays.setAll(residuals, p -> trials.get(p).profit() - share * best.get(p).profit());
    ToDoubleFunction<Integer> shareOn = p -> trials.get(p).profit() / best.get(p).profit();
    int worst =
        IntStream.range(0, count).boxed().min(Comparator.comparingDouble(shareOn)).orElseThrow();
    return new ShareOfOptimum(
        name,
        mean(trials, PlantResult::profit),
        share,
        Statistics.standardError(residuals) / Math.abs(scale),
        shareOn.applyAsDouble(worst),
        trials.get(worst).plant(),
        mean(trials, PlantResult::breaches),
        mean(trials, PlantResult::coverage),
        trials);
  }
}
