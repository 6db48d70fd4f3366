package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Reward;

/** Learns a policy from batches alone: it never reads the process's kinetics. */
public final class Dbn {
  /** How many times each draw is run to see whether the limits hold. */
  private static final int TRIALS = 16;

  private static final String NO_BALANCE =
      "This network is linear about the mean batch, so its policy stays near past feeds. Add a"
          + " balance to the process file (which state is the cells, and what each feed holds), and"
          + " training learns the culture's own rates, which usually gains far more from the same batches.";

  private Dbn() {}

  /** Caution moves the aim from the mean reward, at 0, to that of the worst tenth, at 1. */
  public static Learned learn(
      Bioprocess process, List<Batch> batches, long seed, double caution, Progress progress) {
    List<String> notes = new ArrayList<>();
    var all = new GriddedBatches(process, batches);
    List<Integer> failed = Failures.among(all);
    var evidence = new GriddedBatches(process, Failures.leaveOut(failed, batches, notes::add));
    List<String> leftOut = failed.stream().map(r -> batches.get(r).id()).toList();
    if (process.balance().isEmpty() && process.kinetics().isEmpty()) {
      notes.add(NO_BALANCE);
    }
    var practice = new BatchRewards(evidence);
    Optional<Overdose> overdose =
        Overdose.find(all, failed, evidence, practice, () -> NetworkPosterior.sample(all, seed, progress));
    NetworkPosterior posterior = NetworkPosterior.sample(evidence, seed, progress);
    var model = NetworkModel.of(evidence, posterior.draws(), posterior.sensorNoise());
    var scenarios = new Scenarios(evidence, posterior, new RandomVariates(Seeds.stream(seed, 1)));
    List<Limit> limits = Limit.all(evidence);
    if (overdose.isPresent()) {
      Law regulator = overdose.get().regulator(evidence, practice);
      notes.add(overdose.get().note(process));
      notes.addAll(all.notes());
      // The batches that throve cannot show how well the regulated state is held.
      List<Limit> others = limits.stream().filter(l -> !l.isOn(overdose.get().state())).toList();
      notes.addAll(verdicts(others, scenarios, regulator));
      return new Learned(regulator, model, List.copyOf(notes), leftOut);
    }
    notes.addAll(evidence.notes());

    var goal = new Goal(evidence, practice, posterior, caution);
    List<Charge> charges = new ArrayList<>(limits);
    charges.add(new Starvation(evidence, posterior));
    Law law = new Planner(evidence, practice, scenarios, goal).plan(charges, progress);

    for (int a = 0; a < evidence.m; a++) {
      if (goal.inDoubt(a)) {
        notes.add(
            "The batches do not clearly show what "
                + process.actions().get(a).name()
                + " does, so the policy keeps it near that of the better ones.");
      }
    }
    notes.addAll(verdicts(limits, scenarios, law));
    double[] improvement = rewards(scenarios, law);
    Vectors.add(improvement, -1, rewards(scenarios, practice.law()));
    notes.addAll(convergence(improvement));
    return new Learned(law, model, List.copyOf(notes), leftOut);
  }

  private static List<String> verdicts(List<Limit> limits, Scenarios scenarios, Law law) {
    double[] broken = new double[limits.size()];
    for (int trial = 0; trial < TRIALS; trial++) {
      scenarios.run(law);
      Arrays.setAll(broken, i -> broken[i] + limits.get(i).broken(scenarios.ensemble) / TRIALS);
    }
    List<String> notes = new ArrayList<>();
    for (int i = 0; i < broken.length; i++) {
      limits.get(i).verdict(broken[i]).ifPresent(notes::add);
    }
    return notes;
  }

  private static double[] rewards(Scenarios scenarios, Law law) {
    scenarios.runQuietly(law);
    return Arrays.stream(scenarios.rewards()).mapToDouble(Reward.Gradient::value).toArray();
  }

  /** How well the chains agree on what the policy adds; nothing if it changes nothing. */
  private static List<String> convergence(double[] improvement) {
    double[] sorted = Arrays.stream(improvement).sorted().toArray();
    int count = sorted.length;
    if (!Double.isFinite(Vectors.sum(sorted)) || sorted[0] == sorted[count - 1]) {
      return List.of();
    }
    int length = count / NetworkPosterior.CHAINS;
    double[][] chains = new double[NetworkPosterior.CHAINS][];
    Arrays.setAll(chains, c -> Arrays.copyOfRange(improvement, c * length, (c + 1) * length));
    return List.of(Convergence.of(chains).note("in the policy's gain"));
  }
}
