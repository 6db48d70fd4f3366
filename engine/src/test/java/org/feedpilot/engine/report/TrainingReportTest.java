package org.feedpilot.engine.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TrainingReportTest {
  /** Feeding 1 throughout earns 1 + 2 * 4 - 4 = 5, and feeding 0.5 earns 3. */
  private static final Bioprocess PROCESS =
      ProcessFile.parse(
          """
          format: 1
          name: <script>alert(1)</script>
          time: {step: 1, end: 4}
          states: {product: {unit: '"><i>', start: 1}}
          actions: {feed: {unit: L/h, max: 1}}
          reward: product - total(feed)
          kinetics: {parameters: {yield: 1.5}, derivatives: {product: yield * feed}}
          """,
          "line.yaml");

  private static final List<Batch> BATCHES =
      IntStream.range(0, 5).mapToObj(b -> batch("<b>" + b, 0.1 + 0.2 * b)).toList();

  private static Batch batch(String id, double feed) {
    double[][] states = new double[5][];
    for (int t = 0; t < states.length; t++) {
      states[t] = new double[] {(1 + 2 * feed * t) * (1 + 0.01 * Math.sin(50 * feed + 2 * t))};
    }
    return Batch.of(id, PROCESS.grid(), states, new double[][] {{feed}, {feed}, {feed}, {feed}});
  }

  private static Policy trained(Method method, List<Batch> batches) {
    return Training.train(PROCESS, batches, new Training.Options(method, 1, 0), Progress.NONE);
  }

  private static String report(Policy policy, List<Batch> batches) {
    return TrainingReport.of(policy, batches, List.of("<u>mended"), Progress.NONE).html();
  }

  @ParameterizedTest
  @EnumSource(names = {"HYBRID", "DBN", "PUBLISHED"})
  void thePageIsWholeRepeatableAndKeepsUsersTextAsText(Method method) {
    Policy policy = trained(method, BATCHES);
    String html = report(policy, BATCHES);

    assertThat(html)
        .contains(">Expected benefit<", ">Plan<", ">Gains<", ">Batches as read<", ">Fit<")
        .contains(">Leave-one-out checks<", "Error of the harvest forecast")
        .contains(">Network<", ">Parameters<", "feed → product", "&lt;b&gt;4", "&lt;u&gt;mended")
        .doesNotContain(
            "<script", "<i>", "<b>", "<u>", "NaN", "Infinity", "http://", "https://", "src=")
        .isEqualTo(report(policy, BATCHES));
  }

  @Test
  void theExpectedBenefitIsNearTheTrueOne() {
    Policy policy = trained(Method.HYBRID, BATCHES);
    String html = report(policy, BATCHES);
    TrainingVerdict verdict = policy.verdict().orElseThrow();
    Matcher claim = Pattern.compile("to earn ([\\d.]+) a batch").matcher(html);

    assertThat(claim.find()).isTrue();
    assertThat(Double.valueOf(claim.group(1))).isCloseTo(5, within(0.3));
    assertThat(verdict.gain()).isCloseTo(2, within(0.2));
    assertThat(html)
        .contains("Verdict</h2>\n<p class=\"lead\">" + Page.escape(verdict.sentence()))
        .contains(Page.escape(verdict.expectedGain()), "The model passed its check");
  }

  @Test
  void aFailedValidationOverrulesTheVerdictAndIsTheFirstThingAgainstIt() {
    // The equations promise a gain from feeding, but every batch was fed alike.
    List<Batch> alike =
        BATCHES.stream().map(b -> new Batch(b.id(), b.states(), BATCHES.get(2).actions())).toList();
    Policy policy = trained(Method.HYBRID, alike);
    assertThat(policy.verdict().orElseThrow().usable()).isTrue();
    var report = TrainingReport.of(policy, alike, List.of(), Progress.NONE);
    assertThat(report.assessment().usable()).isFalse();
    assertThat(report.html())
        .containsSubsequence(
            "<main>",
            "Do not rely on this policy yet",
            "What speaks against it</h3>\n<ul>\n<li>The model failed its check",
            "Expected gain")
        .doesNotContain("Use this policy", "probably better");
  }

  @Test
  void dosesSamplesUnequalBatchesAndTheChosenHarvestAreShown() {
    Bioprocess dosed = DosedToy.process("end: 24}", "end: 24, cost: 1.2}");
    List<Batch> batches =
        List.of(
            DosedToy.batch(dosed, new double[] {0, 5, 9}, new double[] {0.02, 0.05, 0})
                .withId("short"),
            DosedToy.batch(dosed, new double[] {0, 7, 13, 30}, new double[] {0, 0.03, 0.1, 0})
                .withId("long"));
    Policy policy =
        Training.train(dosed, batches, new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
    String html = report(policy, batches);
    assertThat(policy.law().harvest()).isLessThan(dosed.grid().steps());
    assertThat(html)
        .contains(
            "It harvests at " + 4 * policy.law().harvest() + " h, out of 24 h", "bolus → sugar")
        .doesNotContain("NaN", "Infinity");
    assertThat(html.replaceAll("(<[^>]*>)+", "|"))
        .contains("|Drawn in samples, L|", "|Total bolus, L|")
        .containsPattern("\\|short\\|9\\|9\\|0.06\\|.*\\|0.07\\|")
        .containsPattern("\\|long\\|12\\|30\\|0.08\\|.*\\|0.13\\|");
  }

  @Test
  void withNoBatchesAndNoRecipeThereIsNothingToCompareWith() {
    assertThat(report(trained(Method.HYBRID, List.of()), List.of()))
        .contains("and 9 batches in 10 to earn", ">yield<", "has not been checked")
        .doesNotContain(">Fit<", "NaN");
  }

  @Test
  void aChartPlacesItsValuesAndLeavesGaps() {
    double[] y = {0, 10, Double.NaN, 5};
    assertThat(new Chart("t", "x", "y").line("a", 0, new double[] {0, 1, 2, 3}, y).figure())
        .contains("d=\"M52 194L150 22M346 108\"", ">10</text>");
  }

  @Test
  void aChartOfOneValueOrOfNoneStillHasAxes() {
    double[] one = {3};
    assertThat(new Chart("t", "x", "y").points("", 0, one, one).figure()).contains(">3</text>");
    assertThat(new Chart("t", "x", "y").figure()).contains(">1</text>").doesNotContain("NaN");
  }
}
