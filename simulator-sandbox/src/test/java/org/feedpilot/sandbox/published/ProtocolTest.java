package org.feedpilot.sandbox.published;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ProtocolTest {
  private static final Path FILE = Path.of("config/studies/published.yaml");
  private static final Protocol FERMENTATION = protocol("fermentation");
  private static final Protocol INTEGRATED = protocol("integrated");

  /** The figures are an independent implementation's. */
  @Test
  void theRecipeScoresWhatItShould() {
    SimulatedBatch run = FERMENTATION.replay(FERMENTATION.process().recipe());

    assertThat(run.reward()).isCloseTo(137.5, within(0.06));
    assertThat(run.states()[35][1]).isCloseTo(119.6, within(0.06));
  }

  @Test
  void trainingBatchesStartAboveTheFilesStartAndNotTheScoredOne() {
    double[] volumes = startVolumes(Double.POSITIVE_INFINITY);

    // The mean of |z| is sqrt(2 / pi).
    assertThat(MeanAndError.of(volumes).mean()).isCloseTo(0.6 * 1.0798, within(0.012));
    assertThat(Arrays.stream(volumes).min().orElseThrow()).isBetween(0.6, 0.61);
  }

  @Test
  void kappaSetsTheNoiseOfReadings() {
    double[] truth = startVolumes(Double.POSITIVE_INFINITY);
    double[] shares = startVolumes(5);
    Arrays.setAll(shares, b -> shares[b] / truth[b]);

    assertThat(MeanAndError.of(shares).error() * Math.sqrt(shares.length))
        .isCloseTo(0.2, within(0.04));
  }

  @Test
  void everyMethodGetsTheSameBatchesAndALargerSetBeginsWithTheSmaller() {
    List<Batch> few = FERMENTATION.history(new StudyCell(StudyMethod.DBN, 2, 10), 3);
    List<Batch> more = FERMENTATION.history(new StudyCell(StudyMethod.PUBLISHED, 4, 10), 3);

    assertThat(Training.hash(more.subList(0, 2))).isEqualTo(Training.hash(few));
    assertThat(more.get(0).states().get(2).isEmpty()).as("lipid is never read").isTrue();
  }

  @Test
  void aLearnerThatReadsTheKineticsGetsNoTrueParameter() {
    List<Parameter> truth = INTEGRATED.process().kinetics().orElseThrow().parameters();
    List<Parameter> given = INTEGRATED.learnerProcess(3).kinetics().orElseThrow().parameters();

    for (int p = 0; p < truth.size(); p++) {
      assertThat(Math.abs(given.get(p).value() / truth.get(p).value() - 1))
          .isBetween(Math.min(0.15, 2 * truth.get(p).uncertainty()) - 1e-9, 0.3);
      assertThat(given.get(p).uncertainty()).isEqualTo(truth.get(p).uncertainty());
    }
  }

  @Test
  void purificationFollowsThePapersSolubilities() {
    Bioprocess process = INTEGRATED.process();
    double[][] actions = process.recipe();
    actions[36][1] = 54;
    actions[37][2] = 59;

    double[][] states = INTEGRATED.replay(actions).states();

    double[] broth = states[35];
    double impurity = 0.01 * broth[0] + broth[3] + broth[4];
    assertThat(states[38][process.stateIndex("product")])
        .isCloseTo(broth[1] * soluble(54, 56.27, 42) * (1 - soluble(59, 56.27, 42)), within(1e-6));
    assertThat(states[38][process.stateIndex("impurity")])
        .isCloseTo(
            impurity * soluble(54, 53.72, 5.23) * (1 - soluble(59, 53.72, 5.23)), within(1e-6));
  }

  @Test
  void theIntegratedProcessFermentsAsTheFermentationAloneDoes() {
    double[] alone = FERMENTATION.replay(FERMENTATION.process().recipe()).states()[35];
    double[] joined = INTEGRATED.replay(INTEGRATED.process().recipe()).states()[35];

    assertThat(Arrays.copyOf(joined, alone.length)).containsExactly(alone, within(1e-3));
  }

  @Test
  @Tag("slow")
  @Tag("numerical")
  void hybridPassesThePapersBestYieldAndPurityWithFifteenBatches() {
    SimulatedBatch run = INTEGRATED.replicate(new StudyCell(StudyMethod.HYBRID, 15, 10), 1000);

    var scores = INTEGRATED.process().scores();
    assertThat(scores.get("yield").value(run.states(), run.actions())).isGreaterThan(113.13);
    assertThat(scores.get("purity").value(run.states(), run.actions())).isGreaterThan(0.84);
    assertThat(run.reward())
        .isGreaterThan(INTEGRATED.replay(INTEGRATED.process().recipe()).reward());
  }

  /** Student's sleep data: t = 4.062 on 9 degrees of freedom. */
  @Test
  void aPairedTestGivesTheTextbookValues() {
    MeanAndError gain =
        MeanAndError.of(new double[] {1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4});

    assertThat(gain).hasToString("1.58 (0.39)");
    assertThat(gain.pValue(10)).isCloseTo(0.002833, within(1e-6));
    assertThat(gain.margin(10)).isCloseTo(0.8799, within(1e-4));
  }

  private static double soluble(double saturation, double a, double b) {
    return 1 / (1 + Math.pow(saturation / a, b));
  }

  private static double[] startVolumes(double kappa) {
    return FERMENTATION.history(new StudyCell(StudyMethod.DBN, 100, kappa), 1).stream()
        .mapToDouble(batch -> batch.states().get(5).held(0))
        .toArray();
  }

  private static Protocol protocol(String name) {
    return Protocol.read(Node.read(FILE).get("protocols").get(name), FILE);
  }
}
