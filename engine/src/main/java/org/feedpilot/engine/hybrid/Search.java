package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;

/** Finds the law: a short climb from each first guess, then a long one from the best. */
final class Search {
  private static final int TRIAL_ROUNDS = 50;
  private static final int TRIAL_SCENARIOS = 32;
  private static final double TRIAL_RATE = 0.03;

  /** Each epoch draws fresh scenarios, so that the gains cannot learn one set by heart. */
  private static final int EPOCHS = 4;

  private static final int SCENARIOS = 160;
  private static final int ROUNDS = 80;
  private static final int PER_ROUND = 16;
  private static final double FIRST_RATE = 0.015;
  private static final double LAST_RATE = 0.002;
  private static final int DIGITS = 6;

  private final Fitted fitted;
  private final long seed;
  private final double caution;

  /** With nothing uncertain every scenario is the same, and the time goes to more rounds. */
  private final int repeats;

  Search(Fitted fitted, long seed, double caution) {
    this.fitted = fitted;
    this.seed = seed;
    this.caution = caution;
    this.repeats = fitted.isCertain() ? PER_ROUND : 1;
  }

  Learned run(List<double[][]> guesses, Progress progress) {
    HybridModel model = fitted.model(guesses);
    Ascent ascent = bestTrial(model, guesses, progress);
    int rounds = ROUNDS * repeats;
    for (int epoch = 0; epoch < EPOCHS; epoch++) {
      List<Scenario> scenarios = scenarios(model, ascent, SCENARIOS, epoch);

      for (int round = 0; round < rounds; round++) {
        int done = epoch * rounds + round + 1;
        double rate =
            FIRST_RATE
                * Math.pow(LAST_RATE / FIRST_RATE / repeats, (double) done / (EPOCHS * rounds));
        ascent.round(slice(scenarios, round, PER_ROUND), rate);
        progress.report("optimising", done, EPOCHS * rounds);
      }
      // The filter's factors are chosen for the feeds that the law now gives.
      List<double[][]> plans = new ArrayList<>(guesses.subList(0, 1));
      ascent.play(slice(scenarios, 0, 6)).forEach(rollout -> plans.add(rollout.actions));
      model = fitted.model(plans);
    }
    List<Rollout> fresh = ascent.play(scenarios(model, ascent, SCENARIOS, EPOCHS));
    ascent.recentre(fresh);
    return new Learned(rounded(ascent.law()), model, ascent.complaints(fresh));
  }

  /** The best guess is also tried a step earlier and later: no gradient moves a sharp switch. */
  private Ascent bestTrial(HybridModel model, List<double[][]> guesses, Progress progress) {
    List<Ascent> ascents =
        guesses.stream().map(guess -> new Ascent(model.mechanism, guess, caution)).toList();
    progress.report("searching", 1, 2);
    Ascent best = bestOf(model, ascents, -1);
    progress.report("searching", 2, 2);
    return bestOf(model, List.of(best.shifted(0), best.shifted(-1), best.shifted(1)), -2);
  }

  private Ascent bestOf(HybridModel model, List<Ascent> ascents, int stream) {
    List<Scenario> scenarios = scenarios(model, ascents.get(0), TRIAL_SCENARIOS, stream);
    int rounds = TRIAL_ROUNDS * repeats;
    for (Ascent ascent : ascents) {
      ascent.recentre(ascent.play(scenarios));
      for (int round = 0; round < rounds; round++) {
        ascent.round(
            slice(scenarios, round, PER_ROUND / 2), TRIAL_RATE * (rounds - round) / rounds);
      }
    }
    return ascents.stream()
        .max(Comparator.comparingDouble(ascent -> ascent.score(ascent.play(scenarios))))
        .orElseThrow();
  }

  private List<Scenario> scenarios(HybridModel model, Ascent ascent, int count, int epoch) {
    return Attempts.most(
        fitted.isCertain() ? 1 : count,
        k -> Scenario.draw(fitted.posterior(), model, ascent.law(), Seeds.stream(seed, epoch, k)));
  }

  private static List<Scenario> slice(List<Scenario> scenarios, int round, int count) {
    return IntStream.range(0, Math.min(count, scenarios.size()))
        .mapToObj(k -> scenarios.get((round * count + k) % scenarios.size()))
        .toList();
  }

  private static Law rounded(Law law) {
    return new Law(
        rounded(law.nominal()),
        Arrays.stream(law.gain()).map(Search::rounded).toArray(double[][][]::new),
        rounded(law.reference()));
  }

  private static double[][] rounded(double[][] rows) {
    return Arrays.stream(rows).map(row -> Numbers.round(row, DIGITS)).toArray(double[][]::new);
  }
}
