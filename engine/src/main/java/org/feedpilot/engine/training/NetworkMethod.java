package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.network.BatchRewards;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.NetworkPosterior;
import org.feedpilot.engine.planning.Planner;
import org.feedpilot.engine.planning.PlanningProblem;
import org.feedpilot.engine.planning.Regulator;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** The dbn method: sample the network from batches alone, then plan near those batches. */
public final class NetworkMethod {
  private static final String NO_BALANCE =
      "Without knowing what is in the feed, the model holds only for batches much like the past ones, so its policy stays near past feeds. Add a balance to the process file (which state is the cells, and what each feed holds), and training learns the culture's own rates, which usually gains far more from the same batches.";

  private NetworkMethod() {}

  public static Learned learn(
      Bioprocess process, List<Batch> batches, long seed, double caution, Progress progress) {
    var data = new GriddedBatches(process, batches);
    var rewards = new BatchRewards(data);
    var posterior = NetworkPosterior.sample(data, seed, progress);
    var trust = new NetworkTrustRegion(data, rewards, posterior);
    double[][] better = new double[data.steps][data.m];
    for (int t = 0; t < data.steps; t++) {
      for (int a = 0; a < data.m; a++) {
        better[t][a] = rewards.weightedMean(data.n + a, t);
      }
    }
    var problem =
        new PlanningProblem(
            posterior,
            List.of(Law.openLoop(better, data.n)),
            data.means(data.n, data.m),
            AssaySchedule.everyStep(process),
            trust.region(),
            caution,
            /* pessimistic= */ true);
    Learned planned = Planner.plan(problem, seed, progress);
    planned = Regulator.fallback(posterior, planned).orElse(planned);
    Law law = planned.law().admissible(process);
    List<String> notes = notes(data, trust);
    notes.addAll(planned.notes());
    posterior
        .convergence(law, Law.openLoop(problem.usual(), data.n))
        .ifPresent(mixing -> notes.addAll(mixing.notes("in the policy's gain")));
    return new Learned(law, planned.model(), notes);
  }

  private static List<String> notes(GriddedBatches data, NetworkTrustRegion trust) {
    Bioprocess process = data.process;
    List<String> notes = new ArrayList<>();
    if (process.balance().isEmpty() && process.kinetics().isEmpty()) {
      notes.add(NO_BALANCE);
    }
    notes.addAll(data.notes());
    for (int a = 0; a < data.m; a++) {
      if (trust.isUnclear(a)) {
        notes.add(
            "The batches do not clearly show what %s does, so the policy keeps it near that of the better ones."
                .formatted(process.actions().get(a).name()));
      }
    }
    for (int k = 0; k < data.n; k++) {
      State state = process.states().get(k);
      if (!data.tracks(k) && state.isLimited()) {
        notes.add(
            "The limit on "
                + state.name()
                + " cannot be planned for: no batch has a value of that state.");
      }
    }
    return notes;
  }
}
