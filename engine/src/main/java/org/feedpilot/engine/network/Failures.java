package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;

/**
 * Batches that made next to nothing. A culture that stalled or died follows other laws than one
 * that throve, and one linear network fitted to both describes neither.
 */
final class Failures {
  /** A batch failed if it ends with less than this share of the best batch's product. */
  private static final double LITTLE = 0.2;

  /** A feed is low below this share of what the productive batches were given. */
  private static final double UNDERFED = 2.0 / 3;

  private Failures() {}

  /**
   * The places of the batches that failed. A product is a state that the reward pays for at harvest
   * and that every batch starts nearly without. A batch fails only if it lacks them all, and a low
   * feed does not explain that.
   */
  static List<Integer> among(GriddedBatches evidence) {
    double[] worth = new BatchRewards(evidence).usual.byState()[evidence.steps];
    List<Integer> failed = new ArrayList<>();
    for (int r = 0; r < evidence.batches; r++) {
      int products = 0;
      int made = 0;
      for (int k = 0; k < evidence.n; k++) {
        VariableStatistics profile = evidence.statistics(k);
        double little = LITTLE * profile.high[evidence.steps];
        if (worth[k] > 0 && Math.max(profile.high[0], -profile.low[0]) < little) {
          products++;
          made += profile.values[evidence.steps][r] >= little || underfed(evidence, r, k) ? 1 : 0;
        }
      }
      if (products > 0 && made == 0) {
        failed.add(r);
      }
    }
    return failed;
  }

  /**
   * Whether a batch made about as much of a product for its feed as the productive ones. If a state
   * ended above its limit, the feed was low because the culture had stalled.
   */
  private static boolean underfed(GriddedBatches evidence, int batch, int product) {
    for (int k = 0; k < evidence.n; k++) {
      if (evidence.statistics(k).values[evidence.steps][batch]
          > evidence.process.states().get(k).max()) {
        return false;
      }
    }
    double[] made = evidence.statistics(product).values[evidence.steps];
    double little = LITTLE * evidence.statistics(product).high[evidence.steps];
    int[] productive =
        IntStream.range(0, evidence.batches).filter(r -> made[r] >= little).toArray();
    double usuallyMade = IntStream.of(productive).mapToDouble(r -> made[r]).average().orElseThrow();
    for (int a = 0; a < evidence.m; a++) {
      double[] fed = totals(evidence, a);
      double share =
          fed[batch] / IntStream.of(productive).mapToDouble(r -> fed[r]).average().orElseThrow();
      if (share >= 0 && share < UNDERFED && made[batch] >= share * usuallyMade - little) {
        return true;
      }
    }
    return false;
  }

  /** An action's integral in each batch. */
  private static double[] totals(GriddedBatches evidence, int action) {
    double[] totals = new double[evidence.batches];
    for (int t = 0; t < evidence.steps; t++) {
      Vectors.add(
          totals,
          evidence.process.grid().duration(t),
          evidence.statistics(evidence.n + action).values[t]);
    }
    return totals;
  }

  /** The places of the batches that earned less than leaving the start alone would have. */
  static List<Integer> ruinous(GriddedBatches evidence) {
    var practice = new BatchRewards(evidence);
    double[][] states = new double[evidence.steps + 1][];
    double[][] actions = new double[evidence.steps][];
    Arrays.fill(states, evidence.means(0, evidence.n)[0]);
    Arrays.fill(actions, evidence.process.idle());
    double nothing = evidence.process.reward().value(states, actions);
    return IntStream.range(0, evidence.batches)
        .filter(r -> practice.rewardOf(r) < nothing)
        .boxed()
        .toList();
  }

  /** The other batches. */
  static List<Batch> leaveOut(List<Integer> failed, List<Batch> batches, Consumer<String> notes) {
    if (!failed.isEmpty()) {
      notes.accept(
          "Left out as failed, with under a fifth of the best batch's product: "
              + failed.stream()
                  .map(r -> Documents.printable(batches.get(r).id()))
                  .collect(Collectors.joining(", "))
              + ".");
    }
    return IntStream.range(0, batches.size())
        .filter(r -> !failed.contains(r))
        .mapToObj(batches::get)
        .toList();
  }
}
