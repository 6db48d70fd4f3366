package org.feedpilot.engine.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.ParallelDraws;
import org.feedpilot.engine.model.Posterior;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Finds the feedback law for any {@link Posterior}, by multi-start stochastic gradient ascent: a
 * short search from each start, then a long one from the best.
 */
public final class Planner {
  private static final int TRIAL_ITERATIONS = 60;
  private static final double TRIAL_RATE = 0.03;

  /** The harvest is first tried at about so many times, and then moved this often at most. */
  private static final int HARVEST_TRIALS = 8;

  /** Each epoch draws fresh scenarios, so that the gains cannot overfit one set. */
  private static final int EPOCHS = 6;

  /** The last epoch is repeated, this often at most, while fresh scenarios break a limit. */
  private static final int EXTRA_EPOCHS = 2;

  private static final int SCENARIOS = 128;
  private static final int ITERATIONS = 56;

  /** The scenarios behind each step of the search. */
  private static final int MINI_BATCH = 8;

  /** Plants learnt without equations are less alike, and need more for as good a gradient. */
  private static final int PESSIMISTIC_MINI_BATCH = 16;

  /** With nothing uncertain every scenario is the same, and the time goes to more iterations. */
  private static final int CERTAIN_REPEATS = 16;

  private static final double FIRST_RATE = 0.015;
  private static final double LAST_RATE = 0.002;

  /** The law adapts to this many of the leading hidden factors. More earn nothing. */
  private static final int FACTORS = 10;

  private static final int DIGITS = 6;

  private final PlanningProblem problem;
  private final Posterior posterior;
  private final Bioprocess process;
  private final long seed;
  private final Progress progress;
  private final int repeats;
  private final int miniBatch;
  private final int trialScenarios;

  private Planner(PlanningProblem problem, long seed, Progress progress) {
    this.problem = problem;
    this.posterior = problem.posterior();
    this.process = problem.process();
    this.seed = seed;
    this.progress = progress;
    this.repeats = posterior.isCertain() ? CERTAIN_REPEATS : 1;
    this.miniBatch = problem.pessimistic() ? PESSIMISTIC_MINI_BATCH : MINI_BATCH;
    this.trialScenarios = 4 * miniBatch;
  }

  /** The law, the model that estimates the state for it, and a note on each limit not met. */
  public static Learned plan(PlanningProblem problem, long seed, Progress progress) {
    return new Planner(problem, seed, progress).plan();
  }

  private Learned plan() {
    GradientAscent trial =
        process.reward().hourlyCost() > 0 ? bestHarvest(bestTrial()) : bestTrial();
    Model model = modelFor(trial);
    int factors = model.start().mean().length - process.states().size();
    GradientAscent ascent = trial.adapting(Math.min(FACTORS, factors));
    for (int epoch = 0; ; epoch++) {
      List<Scenario> fresh = scenarios(model, ascent.law(), SCENARIOS, epoch);
      if (epoch == 0) {
        ascent.recentre(ascent.simulate(fresh));
      }
      if (epoch >= EPOCHS) {
        List<Rollout> rollouts = ascent.simulate(fresh);
        List<String> warnings = ascent.warnings(rollouts);
        if (warnings.isEmpty() || epoch == EPOCHS + EXTRA_EPOCHS) {
          ascent.recentre(rollouts);
          return new Learned(ascent.law().rounded(DIGITS), model, warnings);
        }
      }
      runEpoch(ascent, fresh, Math.min(epoch, EPOCHS - 1));
    }
  }

  /** The best start is also tried a step earlier and later: no gradient moves a sharp switch. */
  private GradientAscent bestTrial() {
    progress.report("trying feed profiles", 1, 2);
    Law best = bestOf(problem.starts().stream().map(law -> shifted(law, 0)).toList(), -1).law();
    progress.report("trying feed profiles", 2, 2);
    return bestOf(List.of(shifted(best, 0), shifted(best, -1), shifted(best, 1)), -2);
  }

  /** A pattern search on the harvest time, from the best point at which to stop the whole plan. */
  private GradientAscent bestHarvest(GradientAscent whole) {
    int steps = process.grid().steps();
    int stride = Math.max(1, steps / HARVEST_TRIALS);
    List<Scenario> scenarios = scenarios(posterior.model(), whole.law(), trialScenarios, -4);
    Stream<GradientAscent> stopped =
        IntStream.iterate(steps, point -> point > 0, point -> point - stride)
            .mapToObj(
                point ->
                    GradientAscent.from(
                        problem, shifted(whole.law(), 0).harvestingAt(point), scenarios));
    GradientAscent best = GradientAscent.best(stopped.toList(), scenarios);
    int move = stride;
    for (int round = 0; move > 0 && round < HARVEST_TRIALS; round++) {
      Law law = best.law();
      List<Law> near =
          IntStream.of(0, -move, move)
              .map(by -> law.harvest() + by)
              .filter(point -> point > 0 && point <= steps)
              .mapToObj(point -> shifted(law, 0).harvestingAt(point))
              .toList();
      best = bestOf(near, -4);
      move = best.law().harvest() == law.harvest() ? move / 2 : move;
    }
    return best;
  }

  private GradientAscent bestOf(List<Law> laws, int stream) {
    List<Scenario> scenarios = scenarios(posterior.model(), laws.get(0), trialScenarios, stream);
    List<GradientAscent> ascents =
        laws.parallelStream().map(law -> GradientAscent.from(problem, law, scenarios)).toList();
    ascents.parallelStream()
        .forEach(
            ascent ->
                ascent.anneal(scenarios, miniBatch / 2, TRIAL_ITERATIONS * repeats, TRIAL_RATE));
    return GradientAscent.best(ascents, scenarios);
  }

  /** A copy of the law so many steps later, with no adaptation. */
  private Law shifted(Law law, int by) {
    int steps = process.grid().steps();
    Law moved = Law.openLoop(law.nominal(), process.states().size());
    for (int t = 0; t < steps; t++) {
      int from = Math.max(0, Math.min(steps - 1, t - by));
      moved.reference()[t] = law.reference()[from].clone();
      for (int j = 0; j < process.actions().size(); j++) {
        if (problem.isFree(from, j) && problem.isFree(t, j)) {
          moved.nominal()[t][j] = law.nominal()[from][j];
          moved.gain()[t][j] = law.gain()[from][j].clone();
        }
      }
    }
    moved.reference()[steps] = law.reference()[steps].clone();
    return moved;
  }

  /** The model that suits both the usual feed and the feeds that this search gives. */
  private Model modelFor(GradientAscent ascent) {
    List<double[][]> plans = new ArrayList<>();
    plans.add(problem.usual());
    ascent
        .simulate(scenarios(posterior.model(), ascent.law(), 8, -3))
        .forEach(rollout -> plans.add(rollout.actions));
    return posterior.model(plans);
  }

  /** The learning rate falls geometrically over all the epochs. */
  private void runEpoch(GradientAscent ascent, List<Scenario> scenarios, int epoch) {
    int iterations = ITERATIONS * repeats;
    int all = EPOCHS * iterations;
    for (int k = 0; k < iterations; k++) {
      int done = epoch * iterations + k + 1;
      double rate = FIRST_RATE * Math.pow(LAST_RATE / FIRST_RATE / repeats, (double) done / all);
      ascent.iterate(GradientAscent.miniBatch(scenarios, k, miniBatch), rate);
      progress.report("optimising the feed", done, all);
    }
  }

  /** In antithetic pairs, whose noise cancels to first order. */
  private List<Scenario> scenarios(Model model, Law law, int count, int stream) {
    Law usual = Law.openLoop(problem.usual(), process.states().size());
    return ParallelDraws.most(
        posterior.isCertain() ? 1 : count,
        k -> {
          UniformRandomProvider random = Seeds.stream(seed, stream, k / 2);
          double sign = k % 2 == 0 ? 1 : -1;
          IntFunction<double[]> normals = size -> Vectors.scaled(Seeds.normals(random, size), sign);
          Scenario drawn = Scenario.draw(problem, model, law, k, normals);
          return problem.pessimistic() ? drawn.against(process, usual) : drawn;
        });
  }
}
