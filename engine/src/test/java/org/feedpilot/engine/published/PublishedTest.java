package org.feedpilot.engine.published;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.Published;
import org.feedpilot.engine.network.Tank;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PublishedTest {
  private static final List<Batch> BATCHES = Tank.batches(400, 0, 1);

  /** Early feed pays, so a start with more sugar than usual is best used to ask for more feed. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsTheMeanFeedAndDrivesAUsefulGainToItsBound(boolean pointEstimate) {
    Bioprocess process =
        Tank.with(
            "sugar: {unit: g/L, start: 20",
            "sugar: {gain_bounds: [-0.1, 0.2], unit: g/L, start: 24");
    Learned learned = learn(process, BATCHES, pointEstimate, false);
    var data = new GriddedBatches(process, BATCHES);
    for (int t = 0; t < Tank.STEPS; t++) {
      double unit = data.statistics(Tank.FEED).spread(t) / data.statistics(Tank.SUGAR).spread(t);
      assertThat(learned.law().gain()[t][0][Tank.SUGAR] / unit).isBetween(-0.10001, 0.20001);
      assertThat(learned.law().nominal()[t][0])
          .isCloseTo(data.statistics(Tank.FEED).mean[t], within(1e-4));
      if (t == 0) {
        assertThat(learned.law().gain()[t][0][Tank.SUGAR] / unit).isCloseTo(0.2, within(1e-5));
      }
    }
    assertThat(learned.notes()).anyMatch(note -> note.contains("split R-hat 1.0"));
  }

  @Test
  void itsModelIsTheTanksInTheTanksUnits() {
    Transition step =
        learn(Tank.PROCESS, BATCHES, false, false)
            .model()
            .advance(new double[] {22, 50}, new double[] {4}, 5, 6);
    assertThat(step.state()).containsExactly(new double[] {23.4, 56.6}, within(0.3));
    assertThat(step.byState().data).containsExactly(new double[] {0.7, 0, 0.3, 1}, within(0.05));
    assertThat(step.byAction().data).containsExactly(new double[] {2, 0}, within(0.15));
  }

  @Test
  void theTaylorPriorSuppliesWhatTwoBatchesCannotShow() {
    String kinetics =
        """
        kinetics:
          derivatives:
            sugar: 2.378 * feed - 0.3567 * sugar
            product: 0.3 * sugar
        """;
    Bioprocess process = ProcessFile.parse(Tank.FILE + kinetics, "tank");
    assertThat(errorOfFeedsEffect(learn(process, BATCHES.subList(0, 2), false, true)))
        .isLessThan(errorOfFeedsEffect(learn(process, BATCHES.subList(0, 2), false, false)) / 2);
  }

  @Test
  void theTaylorPriorNeedsKinetics() {
    assertThatThrownBy(() -> learn(Tank.PROCESS, BATCHES, false, true))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("needs kinetics");
  }

  @ParameterizedTest
  @ValueSource(doubles = {2 * UnrolledNetwork.VALID, Double.NaN})
  void anInvalidModelHasNoGradient(double wild) {
    var data = new GriddedBatches(Tank.PROCESS, BATCHES);
    var network = new UnrolledNetwork(data, null);
    double[] draw = new double[network.size()];
    Arrays.fill(draw, 0.5);
    assertThat(firstGainsGradient(network, draw)).isNotZero();
    draw[draw.length - 3] = wild;
    assertThat(firstGainsGradient(network, draw)).isZero();
  }

  private static double firstGainsGradient(UnrolledNetwork network, double[] draw) {
    GradientProblem problem = GradientProblem.random(2, 1, Tank.STEPS, 1, 1);
    network.load(draw, problem.draws.get(0));
    return Math.abs(problem.onePass()[0][0][0]);
  }

  private static double errorOfFeedsEffect(Learned learned) {
    double error = 0;
    for (int t = 0; t < Tank.STEPS; t++) {
      Transition step = learned.model().advance(new double[] {20, 50}, new double[] {3}, t, t + 1);
      error += Math.abs(step.byAction().get(Tank.SUGAR, 0) - 2);
    }
    return error;
  }

  private static Learned learn(
      Bioprocess process, List<Batch> batches, boolean pointEstimate, boolean taylorPrior) {
    var options = new Published.Options(pointEstimate, taylorPrior);
    return PublishedMethod.learn(process, batches, 1, options, Progress.NONE);
  }
}
