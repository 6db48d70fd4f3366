package org.feedpilot.engine.report;

import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;

/**
 * One page on which an engineer can judge a policy. The same inputs give the same bytes.
 *
 * @param assessment what the page opens with
 */
public record TrainingReport(Assessment assessment, String html) {
  private static final String PHASE = "writing the report";
  private static final int DRAWS = 200;

  /**
   * The report on a policy trained on these batches; {@code repairs} holds the notes from reading
   * them.
   */
  public static TrainingReport of(
      Policy policy, List<Batch> batches, List<String> repairs, Progress progress) {
    Bioprocess process = policy.model().process();
    ChecksSection checks = ChecksSection.of(policy, batches, progress);
    progress.report(PHASE, 0, 2);
    var past = new PastSection(process, batches);
    List<SimulatedBatch> runs =
        new MonteCarlo(policy.model(), DRAWS, policy.provenance().seed()).run(policy.law());
    var benefit = new BenefitSection(policy, past, runs);
    var plan = new PlanSection(policy, past, runs);
    progress.report(PHASE, 1, 2);

    var page = new Page("Training report: " + process.name());
    var assessment = Assessment.of(policy, checks.summary());
    verdict(page, assessment);
    page.folded("How this policy was made", () -> provenance(page, policy));
    benefit.addTo(page);
    checks.addTo(page);
    plan.addTo(page);
    if (!batches.isEmpty()) {
      past.addTo(page, repairs);
      if (policy.model() instanceof HybridModel hybrid) {
        hybrid.learntRates().ifPresent(r -> new RatesSection(hybrid, r, past.shown).addTo(page));
      }
      new FitSection(policy.model(), past.shown).addTo(page);
    }
    int n = process.states().size();
    double[] usual =
        IntStream.range(0, n + process.actions().size())
            .mapToDouble(
                j -> j < n ? Statistics.rms(plan.deviations(j)) : past.usualDeviation(j - n))
            .toArray();
    new NetworkSection(policy, usual).addTo(page);
    return new TrainingReport(assessment, page.html());
  }

  private static void verdict(Page page, Assessment assessment) {
    page.section("Verdict").lead(assessment.advice());
    if (!assessment.against().isEmpty()) {
      page.subheading("What speaks against it").list(assessment.against());
    }
    if (!assessment.support().isEmpty()) {
      page.subheading("What speaks for it").list(assessment.support());
    }
    if (!assessment.gain().isEmpty()) {
      page.subheading("If the model is right").paragraph(assessment.gain());
    }
  }

  private static void provenance(Page page, Policy policy) {
    Provenance made = policy.provenance();
    page.list(
            List.of(
                "Method: " + made.method() + ", on " + made.count(),
                "Reward: " + policy.model().process().definition().get("reward"),
                "Seed: " + made.seed() + "; caution: " + Numbers.text(made.caution()),
                "SHA-256 of the process: " + made.processHash(),
                "SHA-256 of the batches: " + made.dataHash()))
        .list(policy.diagnostics());
  }
}
