package org.feedpilot.engine.comparison;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * A law against the usual feed on the same posterior draws, from which training takes its verdict.
 *
 * @param byLaw the batches under the law
 * @param asUsual the same draws under the usual feed
 */
public record BaselineComparison(
    Bioprocess process, UsualFeed usual, List<SimulatedBatch> byLaw, List<SimulatedBatch> asUsual) {
  /** The mean gain's sampling error is then a thirtieth of its interval's width. */
  private static final int DRAWS = 80;

  /** A share of draws beyond a limit is known no better than this, at three standard errors. */
  private static final double BREACH_MARGIN = 0.1;

  /** A gain below this share of the usual reward is rounding. */
  private static final double NEGLIGIBLE = 1e-4;

  private static final int DIGITS = 4;

  public static BaselineComparison of(Law law, Model model, UsualFeed usual, long seed) {
    Supplier<FeedingRule> byLaw = () -> FeedingRule.of(law, model, usual.assays());
    Supplier<FeedingRule> asUsual = usual::rule;
    var runs = new MonteCarlo(model, DRAWS, seed).run(List.of(byLaw, asUsual));
    return new BaselineComparison(model.process(), usual, runs.get(0), runs.get(1));
  }

  /**
   * Empty if most draws diverged.
   *
   * @param widening how many times as wide as the draws' own range the interval is
   */
  public Optional<TrainingVerdict> verdict(double widening) {
    return PolicyComparison.of(process, byLaw, asUsual, DRAWS).map(it -> verdict(it, widening));
  }

  private TrainingVerdict verdict(PolicyComparison comparison, double widening) {
    double gain = comparison.gain();
    double least = NEGLIGIBLE * Math.abs(comparison.incumbent().mean());
    long worse = Arrays.stream(comparison.gains()).filter(each -> each < -least).count();
    double tolerated = 1 - process.confidence() + BREACH_MARGIN;
    List<String> kept = new ArrayList<>();
    List<String> broken = new ArrayList<>();
    for (var limit : comparison.challenger().breaches().entrySet()) {
      double now = limit.getValue();
      double before = comparison.incumbent().breaches().getOrDefault(limit.getKey(), 0.0);
      if (now <= tolerated && before > Math.max(tolerated, now + BREACH_MARGIN)) {
        kept.add(limit.getKey());
      } else if (now > Math.max(tolerated, before + BREACH_MARGIN)
          && !isLeftToGuard(limit.getKey(), now)) {
        broken.add(limit.getKey());
      }
    }
    return new TrainingVerdict(
        usual.baseline(),
        rounded(gain, least),
        rounded(gain + widening * (comparison.low() - gain), least),
        rounded(gain + widening * (comparison.high() - gain), least),
        Numbers.round((double) worse / byLaw.size(), DIGITS),
        List.copyOf(kept),
        List.copyOf(broken),
        false);
  }

  /** The guard cuts the feeds to a full vessel, which costs little if most batches fit in it. */
  private boolean isLeftToGuard(String state, double breaches) {
    int index = process.stateIndex(state);
    return breaches < 0.5 && process.vessel().filter(it -> it.volume() == index).isPresent();
  }

  private static double rounded(double gain, double least) {
    return Math.abs(gain) <= least ? 0 : Numbers.round(gain, DIGITS);
  }
}
