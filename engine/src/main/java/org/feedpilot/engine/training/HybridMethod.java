package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.hybrid.Accuracy;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.planning.Planner;
import org.feedpilot.engine.planning.PlanningProblem;
import org.feedpilot.engine.planning.Regulator;
import org.feedpilot.engine.planning.TrustRegion;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.distribution.continuous.TDistribution;

/** The hybrid method: calibrate the kinetics or the balance, then plan over the posterior. */
public final class HybridMethod {
  /**
   * Anything that is fed inhibits at some level, and batches that stayed below it give no sign. So
   * with learnt rates, a plan keeps it under this many times the highest level that they reached.
   */
  private static final double CEILING = 1.5;

  private HybridMethod() {}

  public static Learned learn(
      Bioprocess process, List<Batch> batches, long seed, double caution, Progress progress) {
    var posterior = HybridPosterior.calibrate(process, batches, progress);
    List<String> notes = new ArrayList<>();
    if (batches.isEmpty()) {
      notes.add(
          "No batches were given: the policy rests on the process file's values alone, untested.");
    }
    notes.addAll(posterior.outliers());
    notes.addAll(posterior.notes());
    Learned planned = Planner.plan(problem(posterior.rough(), batches, caution), seed, progress);
    // The policy is then judged on its filter's own states, not on the plan's rough ones.
    HybridModel model =
        ((HybridModel) planned.model()).on(posterior.mechanism().atMost(Accuracy.MIDPOINT));
    return new Learned(planned.law(), model, planned.notes()).after(notes);
  }

  /**
   * By how much a posterior of learnt rates is too narrow: Student's t over the normal quantile.
   * Readings within a batch share the errors of the learnt structure, so the batches are the only
   * independent evidence of it.
   */
  public static double widening(int batches) {
    int freedom = Math.max(1, batches - 1);
    return new TDistribution(freedom).inverseCumulativeProbability(0.95)
        / new NormalDistribution().inverseCumulativeProbability(0.95);
  }

  public static PlanningProblem problem(
      HybridPosterior posterior, List<Batch> batches, double caution) {
    Bioprocess process = posterior.model().process();
    int n = process.states().size();
    List<Law> starts =
        Stream.concat(
                Regulator.of(posterior).stream(),
                posterior.plans().stream().map(plan -> Law.openLoop(plan, n)))
            .toList();
    boolean learntRates = process.kinetics().isEmpty();
    var assays = AssaySchedule.of(process, learntRates ? batches : List.of());
    var trust = TrustRegion.unlimited(process);
    for (int i = 0; learntRates && i < n; i++) {
      Balance balance = process.balance().orElseThrow();
      if (balance.isFed(i) && i != balance.cells() && posterior.peaks()[i] > 0) {
        trust.ceilings()[i] = CEILING * posterior.peaks()[i];
      }
      // Without readings, an estimate is only as good as the learnt rates. A scenario's fixed
      // errors would make it seem to follow the true state, and the law would rely on that.
      trust.feedback()[i] = assays.follows(i);
    }
    return new PlanningProblem(
        posterior, starts, posterior.plans().get(0), assays, trust, caution, learntRates);
  }
}
