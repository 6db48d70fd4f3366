package org.feedpilot.engine.design;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.design.Design.Earnings;
import org.feedpilot.engine.design.Design.Trial;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.ParallelDraws;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.training.HybridMethod;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;

/** Proposes the next batches. The same inputs give the same design, on any number of cores. */
public final class ExperimentDesign {
  /** The information gain is averaged over so many of the plants that the batches allow. */
  private static final int LINEARISATIONS = 4;

  private static final int DRAWS = 40;

  /**
   * A linearised model overrates what one batch shows, so none counts for a greater share of what
   * is unknown.
   */
  private static final double MOST_LEARNT = 0.5;

  /** Fewer batches than this cannot spare one for the centre. */
  private static final int WITH_CENTRE = 5;

  /** A variation that breaks a limit too often is moved halfway back, so often at most. */
  private static final int HALVINGS = 4;

  /**
   * What is asked.
   *
   * @param count how many batches to propose
   * @param cost of one trial batch, in the reward's unit. If empty, what a batch fed by the best
   *     plan earns
   * @param campaign how many later batches the policy will feed
   */
  public record Request(Method method, int count, OptionalDouble cost, int campaign, long seed) {}

  private final Bioprocess process;
  private final List<Batch> past;
  private final Request request;
  private final Progress progress;
  private final PlanVariations variations;
  private final TrialPurpose purpose;

  private ExperimentDesign(
      Bioprocess process, List<Batch> past, Request request, Progress progress) {
    this.process = process;
    this.past = past;
    this.request = request;
    this.progress = progress;
    this.variations = new PlanVariations(process, MeanBatch.samples(process, past));
    this.purpose =
        past.isEmpty()
            ? new TrialPurpose(variations, variations.centre(), centreName())
            : new TrialPurpose(
                variations,
                process.admissible(MeanBatch.actions(process.grid(), past)),
                "the past batches");
  }

  public static Design propose(
      Bioprocess process, List<Batch> past, Request request, Progress progress) {
    var design = new ExperimentDesign(request.method().view(process), past, request, progress);
    if (past.isEmpty()) {
      return design.first();
    }
    return request.method().isHybrid() ? design.optimal() : design.aroundPolicy();
  }

  /** The recipe and variations of it. Equations, if there are any, keep them within the limits. */
  private Design first() {
    Optional<Model> model =
        process
            .kinetics()
            .map(
                unused ->
                    Training.model(
                        process, past, new Training.Options(Method.HYBRID, request.seed(), 0)));
    String summary = "With no past batches, these are spread evenly around " + centreName() + ".";
    if (model.isEmpty()) {
      summary +=
          " Nothing shows yet what they will earn, or whether they keep the limits on states, so watch those.";
    }
    return spread(variations.centre(), model, summary + " Run design again once you have three.");
  }

  private String centreName() {
    return process.actions().stream().anyMatch(action -> action.recipe().isPresent())
        ? "the recipe"
        : "a constant feed";
  }

  /** A network holds only near its batches, so it can rank no experiment. */
  private Design aroundPolicy() {
    Policy policy =
        Training.train(
            process, past, new Training.Options(request.method(), request.seed(), 0), progress);
    return spread(
        variations.feasible(policy.law().nominal()),
        Optional.of(policy.model()),
        "These are spread evenly around the best plan so far. Add a balance to the process file, and design chooses the batches that teach most and says whether they are worth their cost.");
  }

  /** One batch alone, or the first of many, is the centre itself. */
  private Design spread(double[][] centre, Optional<Model> model, String summary) {
    List<double[][]> plans = new ArrayList<>();
    if (request.count() == 1 || request.count() >= WITH_CENTRE) {
      plans.add(centre);
    }
    if (request.count() > 1) {
      plans.addAll(
          variations.spread(centre, request.count() - plans.size(), Seeds.stream(request.seed())));
    }
    List<Trial> trials = new ArrayList<>();
    if (model.isEmpty()) {
      plans.forEach(
          plan ->
              trials.add(new Trial(name(trials.size()), plan, purpose.of(plan), Optional.empty())));
      return new Design(trials, OptionalInt.empty(), summary);
    }
    var draws = new MonteCarlo(model.get(), DRAWS, request.seed());
    double tolerated =
        Math.max(1 - process.confidence(), TrialOutcome.of(process, centre, draws).breaches());
    for (double[][] wanted : plans) {
      double[][] plan = wanted;
      TrialOutcome outcome = TrialOutcome.of(process, plan, draws);
      for (int k = 0; k < HALVINGS && outcome.breaches() > tolerated; k++) {
        plan = variations.between(centre, plan, 0.5);
        outcome = TrialOutcome.of(process, plan, draws);
      }
      trials.add(
          new Trial(
              name(trials.size()), plan, purpose.of(plan) + outcome.remarks(), outcome.earnings()));
    }
    return new Design(trials, OptionalInt.empty(), summary);
  }

  /** Greedily, the candidate that adds most to those before it. */
  private Design optimal() {
    Training.check(process, past, request.method());
    var posterior = HybridPosterior.calibrate(process, past, progress);
    progress.report("finding plans", 1, 1);
    var candidates =
        new CandidatePlans(
            posterior,
            HybridMethod.problem(posterior, past, 0),
            variations,
            request.count(),
            request.seed());
    List<InformationGain> gains =
        ParallelDraws.any(
            LINEARISATIONS,
            k ->
                new InformationGain(
                    posterior,
                    CandidatePlans.plant(posterior, k, LINEARISATIONS, request.seed()),
                    past,
                    candidates.plans));

    List<Trial> trials = new ArrayList<>();
    Set<Integer> chosen = new HashSet<>();
    double[] shares = new double[request.count()];
    for (int k = 0; k < shares.length; k++) {
      progress.report("choosing", k + 1, shares.length);
      double[] added =
          IntStream.range(0, candidates.plans.size())
              .parallel()
              .mapToDouble(
                  plan ->
                      chosen.contains(plan) ? -1 : Statistics.mean(gains, gain -> gain.of(plan)))
              .toArray();
      int best = Vectors.argMax(added);
      chosen.add(best);
      gains.forEach(gain -> gain.choose(best));
      shares[k] = (1 - Vectors.sum(shares)) * Math.max(0, Math.min(MOST_LEARNT, added[best]));
      double[][] plan = candidates.plans.get(best);
      TrialOutcome outcome = candidates.outcome(plan);
      trials.add(
          new Trial(
              name(k),
              plan,
              purpose.of(plan, outcome.states(), posterior) + outcome.remarks(),
              outcome.earnings()));
    }
    double earned = Earnings.of(candidates.outcome(candidates.robust).rewards()).expected();
    // Near an optimum, the regret grows with the variance.
    double regret =
        candidates.regret
            * Math.pow(process.kinetics().isEmpty() ? HybridMethod.widening(past.size()) : 1, 2);
    var value =
        new ValueOfInformation(
            earned,
            Vectors.scaled(shares, regret),
            request.cost().orElse(Math.abs(earned)),
            request.campaign());
    return new Design(trials, OptionalInt.of(value.worthwhile()), value.summary());
  }

  /** The numbers go on from the past batches, and take no name of theirs. */
  private String name(int index) {
    return Stream.iterate(past.size() + 1, k -> k + 1)
        .map(k -> "trial-" + k)
        .filter(name -> past.stream().noneMatch(batch -> batch.id().equals(name)))
        .skip(index)
        .findFirst()
        .orElseThrow();
  }
}
