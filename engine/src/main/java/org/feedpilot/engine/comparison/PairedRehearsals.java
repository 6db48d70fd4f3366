package org.feedpilot.engine.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;

/**
 * A law and the usual feed on the same draws of a model: what a verdict rests on. A draw that blows
 * up under either is left out of both.
 *
 * @param byLaw the batches under the law
 * @param asUsual the same batches under the usual feed
 */
public record PairedRehearsals(
    Bioprocess process, UsualFeed usual, List<Rehearsal> byLaw, List<Rehearsal> asUsual) {
  /** The mean gain's sampling error is then a thirtieth of its interval's width. */
  public static final int DRAWS = 80;

  /** A share of draws beyond a limit is known no better than this, at three standard errors. */
  private static final double BREACH_MARGIN = 0.1;

  /** A gain below this share of the usual reward is rounding. */
  private static final double NEGLIGIBLE = 1e-4;

  private static final int DIGITS = 4;

  public static PairedRehearsals of(Law law, Model model, UsualFeed usual, long seed) {
    List<List<Rehearsal>> runs =
        Rehearsal.matched(
            model.process(),
            model,
            List.of(Feeding.by(law, model, usual.assays()), Feeding.fixed(usual.actions())),
            DRAWS,
            d -> Seeds.stream(seed, Rehearsal.STREAM, d));
    return new PairedRehearsals(model.process(), usual, runs.get(0), runs.get(1));
  }

  /**
   * Nothing if most draws blew up, for the rest would be no fair sample.
   *
   * @param widening how many times as wide as the draws' own range the interval is
   */
  public Optional<TrainingVerdict> verdict(double widening) {
    if (2 * byLaw.size() < DRAWS) {
      return Optional.empty();
    }
    var comparison = PolicyComparison.of(process, byLaw, asUsual);
    double gain = comparison.gain();
    double least = NEGLIGIBLE * Math.abs(comparison.incumbent().mean());
    long worse = Arrays.stream(comparison.gains()).filter(each -> each < -least).count();
    double tolerated = 1 - process.confidence() + BREACH_MARGIN;
    return Optional.of(
        new TrainingVerdict(
            usual.baseline(),
            rounded(gain, least),
            rounded(gain + widening * (comparison.low() - gain), least),
            rounded(gain + widening * (comparison.high() - gain), least),
            Numbers.round((double) worse / byLaw.size(), DIGITS),
            limits(
                comparison,
                (now, before) ->
                    now <= tolerated && before > Math.max(tolerated, now + BREACH_MARGIN)),
            limits(comparison, (now, before) -> now > Math.max(tolerated, before + BREACH_MARGIN))
                .stream()
                .filter(state -> !isLeftToGuard(state, comparison))
                .toList(),
            false));
  }

  /** The guard cuts the feeds of a full vessel, which costs little if most batches fit in it. */
  private boolean isLeftToGuard(String state, PolicyComparison comparison) {
    return process
            .vessel()
            .filter(vessel -> vessel.volume() == process.stateIndex(state))
            .isPresent()
        && comparison.challenger().breaches().getOrDefault(state, 0.0) < 0.5;
  }

  /** The states whose shares of breaches, under the law and as usual, pass a test. */
  private static List<String> limits(
      PolicyComparison comparison, BiPredicate<Double, Double> test) {
    Map<String, Double> before = comparison.incumbent().breaches();
    return comparison.challenger().breaches().entrySet().stream()
        .filter(now -> test.test(now.getValue(), before.getOrDefault(now.getKey(), 0.0)))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static double rounded(double gain, double least) {
    return Math.abs(gain) <= least ? 0 : Numbers.round(gain, DIGITS);
  }
}
