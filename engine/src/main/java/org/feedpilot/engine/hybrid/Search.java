package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;

/** Finds the law: a short climb from each first guess, then a long one from the best. */
final class Search {
  private static final int TRIAL_ROUNDS = 60;
  private static final int TRIAL_SCENARIOS = 64;
  private static final double TRIAL_RATE = 0.03;

  /** Each epoch draws fresh scenarios, so that the gains cannot learn one set by heart. */
  private static final int EPOCHS = 6;

  /** The last epoch is repeated, this often at most, while fresh scenarios break a limit. */
  private static final int EXTRA_EPOCHS = 2;

  private static final int SCENARIOS = 128;
  private static final int ROUNDS = 56;
  private static final int PER_ROUND = 16;
  private static final double FIRST_RATE = 0.015;
  private static final double LAST_RATE = 0.002;

  /**
   * The law adapts to this many of the hidden factors that move a batch most. More earn nothing.
   */
  private static final int FACTORS = 10;

  private static final int DIGITS = 6;

  private final HybridPosterior fitted;
  private final long seed;
  private final Objective objective;

  /** With nothing uncertain every scenario is the same, and the time goes to more rounds. */
  private final int repeats;

  Search(HybridPosterior fitted, long seed, double caution) {
    this.fitted = fitted;
    this.seed = seed;
    this.objective =
        new Objective(caution, !fitted.posterior().samples().isEmpty(), fitted.trust());
    this.repeats = fitted.isCertain() ? PER_ROUND : 1;
  }

  Learned run(Progress progress) {
    Ascent trial = bestTrial(fitted.model(), progress);
    HybridModel model = modelFor(trial);
    Ascent ascent = trial.adapting(Math.min(FACTORS, model.factors()));
    for (int epoch = 0; ; epoch++) {
      List<Scenario> fresh = scenarios(model, ascent, SCENARIOS, epoch);
      if (epoch == 0) {
        ascent.recentre(ascent.play(fresh));
      }
      if (epoch >= EPOCHS) {
        List<Rollout> rollouts = ascent.play(fresh);
        List<String> complaints = ascent.complaints(rollouts);
        if (complaints.isEmpty() || epoch == EPOCHS + EXTRA_EPOCHS) {
          ascent.recentre(rollouts);
          return new Learned(rounded(ascent.law()), model, complaints);
        }
      }
      climb(ascent, fresh, Math.min(epoch, EPOCHS - 1), progress);
    }
  }

  /** The model whose factors are chosen for the feeds that this law gives. */
  private HybridModel modelFor(Ascent ascent) {
    List<double[][]> plans = new ArrayList<>(fitted.guesses().subList(0, 1));
    ascent.play(scenarios(fitted.model(), ascent, 8, -3)).forEach(r -> plans.add(r.actions));
    return fitted.model(plans);
  }

  private void climb(Ascent ascent, List<Scenario> scenarios, int epoch, Progress progress) {
    int rounds = ROUNDS * repeats;
    for (int round = 0; round < rounds; round++) {
      int done = epoch * rounds + round + 1;
      double rate =
          FIRST_RATE
              * Math.pow(LAST_RATE / FIRST_RATE / repeats, (double) done / (EPOCHS * rounds));
      ascent.round(slice(scenarios, round, PER_ROUND), rate);
      progress.report("optimising", done, EPOCHS * rounds);
    }
  }

  /** The best guess is also tried a step earlier and later: no gradient moves a sharp switch. */
  private Ascent bestTrial(HybridModel model, Progress progress) {
    List<Ascent> ascents =
        Stream.concat(
                Regulator.of(model.mechanism, fitted.posterior()).stream(),
                fitted.guesses().stream().map(this::withoutFeedback))
            .map(law -> new Ascent(model.mechanism, law, objective))
            .toList();
    progress.report("searching", 1, 2);
    Ascent best = bestOf(model, ascents, -1);
    progress.report("searching", 2, 2);
    return bestOf(model, List.of(best.shifted(0), best.shifted(-1), best.shifted(1)), -2);
  }

  private Law withoutFeedback(double[][] plan) {
    int n = fitted.mechanism().process.states().size();
    return new Law(
        Arrays.stream(plan).map(double[]::clone).toArray(double[][]::new),
        new double[plan.length][plan[0].length][n],
        new double[plan.length + 1][n]);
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

  /** In mirrored pairs, whose luck cancels to first order. */
  private List<Scenario> scenarios(HybridModel model, Ascent ascent, int count, int epoch) {
    Law practice = withoutFeedback(fitted.guesses().get(0));
    return ParallelDraws.most(
        fitted.isCertain() ? 1 : count,
        k -> {
          var random = Seeds.stream(seed, epoch, k / 2);
          Scenario drawn = Scenario.draw(fitted, model, ascent.law(), k, random, k % 2 == 1);
          return objective.pessimistic() ? drawn.against(model.mechanism, practice) : drawn;
        });
  }

  private static List<Scenario> slice(List<Scenario> scenarios, int round, int count) {
    return IntStream.range(0, Math.min(count, scenarios.size()))
        .mapToObj(k -> scenarios.get((round * count + k) % scenarios.size()))
        .toList();
  }

  private static Law rounded(Law law) {
    return new Law(
        rounded(law.nominal()),
        rounded(law.gain()),
        rounded(law.reference()),
        rounded(law.adaptation()));
  }

  private static double[][][] rounded(double[][][] tables) {
    return Arrays.stream(tables).map(Search::rounded).toArray(double[][][]::new);
  }

  private static double[][] rounded(double[][] rows) {
    return Arrays.stream(rows).map(row -> Numbers.round(row, DIGITS)).toArray(double[][]::new);
  }
}
