package org.feedpilot.engine.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.policy.TrainingVerdict;
import org.feedpilot.engine.policy.TrainingVerdict.Baseline;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In one hour the product rises by yield × feed, so a unit more of feed gains the yield less 1. */
class AcceptanceTest {
  private static final String RECIPE = ", recipe: {times: [0], values: [1]}";

  /** The yield is a function of a number that is uniform from 0 to 1. */
  private record Line(Bioprocess process, DoubleUnaryOperator yields) implements Model {
    @Override
    public Draw draw(Gaussian belief, UniformRandomProvider random) {
      double drawn = yields.applyAsDouble(random.nextDouble());
      return new Draw((state, actions, from, to) -> step(drawn, state, actions), belief);
    }

    @Override
    public Transition advance(double[] state, double[] actions, double from, double to) {
      return step(1, state, actions);
    }

    private static Transition step(double perFeed, double[] state, double[] actions) {
      return new Transition(
          new double[] {state[0] + perFeed * actions[0]},
          new DMatrixRMaj(new double[] {1}),
          new DMatrixRMaj(new double[] {perFeed}),
          new double[1]);
    }

    @Override
    public Gaussian start() {
      return Gaussian.independent(new double[] {10}, new double[] {0.01});
    }

    @Override
    public boolean tracks(int state) {
      return true;
    }

    @Override
    public double sensorSd(int state, double level) {
      return 0.1;
    }

    @Override
    public String kind() {
      return "line";
    }

    @Override
    public Map<String, Object> describe() {
      return Map.of();
    }
  }

  private static Bioprocess process(double limit, String recipe) {
    return ProcessFile.parse(
        """
        format: 1
        name: line
        time: {step: 1, end: 1}
        states: {product: {unit: g, start: 10, max: %s}}
        actions: {feed: {unit: L/h, max: 3%s}}
        reward: product - total(feed)
        """
            .formatted(limit, recipe),
        "line.yaml");
  }

  private static Policy policy(Model model, double feed, List<Batch> batches, boolean learntRates) {
    var law =
        new Law(new double[][] {{feed}}, new double[][][] {{{0.01}}}, new double[][] {{10}, {99}});
    var provenance = new Provenance("hybrid", 1, 0, "", "", List.of());
    return new Acceptance(provenance, new Learned(law, model, List.of()), batches)
        .policy(learntRates);
  }

  private static Policy policy(DoubleUnaryOperator yields, boolean learntRates) {
    return policy(new Line(process(1e30, RECIPE), yields), 2, List.of(), learntRates);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2    | true  | Use this policy: it is very likely to earn more than the recipe.",
        "0.85 | true  | probably better than the recipe, but that is unproven",
        "0.3  | false | Keep the recipe: nothing shows",
      })
  void theGainAndItsIntervalAreThoseOfThePosterior(double least, boolean usable, String words) {
    TrainingVerdict verdict = policy(u -> least + u, false).verdict().orElseThrow();
    assertThat(verdict.gain()).isCloseTo(least - 0.5, within(0.07));
    assertThat(verdict.low()).isCloseTo(least - 0.95, within(0.07));
    assertThat(verdict.high()).isCloseTo(least - 0.05, within(0.07));
    assertThat(verdict.usable()).isEqualTo(usable);
    assertThat(verdict.text()).startsWith("Expected gain over the recipe: ").contains(words);
    assertThat(TrainingVerdict.read(Node.parseJson(Json.line(verdict.describe()), "v")))
        .isEqualTo(verdict);
  }

  @Test
  void learntRatesThatMayWellLoseGiveTheRecipe() {
    assertThat(policy(u -> 0.62 + u, false).verdict().orElseThrow().gain()).isPositive();
    Policy policy = policy(u -> 0.62 + u, true);
    assertThat(policy.verdict()).contains(TrainingVerdict.unchanged(Baseline.RECIPE));
    assertThat(policy.verdict().orElseThrow().text())
        .contains("0 a batch (0 to 0 in 9 batches of 10)", "this policy is the recipe itself");
    assertThat(policy.law().act(0, new double[] {50})).containsExactly(1);
    assertThat(policy.law().reference()[1][0]).isCloseTo(11.12, within(0.1));
    assertThat(policy.region().outside(1, 0, 11.5)).isFalse();
    assertThat(policy.region().outside(1, 0, 13)).isTrue();
    assertThat(policy(u -> 0.9 + u, true).law().nominal()[0]).containsExactly(2);
  }

  /** Student's t at 95% is 2.920 and 1.699 for these, and the normal quantile is 1.645. */
  @ParameterizedTest
  @CsvSource({"3, 1.775", "30, 1.033"})
  void theIntervalOfLearntRatesIsWiderForFewerBatches(int count, double times) {
    var model = new Line(process(1e30, RECIPE), u -> 2 + u);
    Batch batch =
        Batch.of("a", model.process().grid(), new double[][] {{10}, {12}}, new double[][] {{1}});
    List<Batch> batches = Collections.nCopies(count, batch);
    TrainingVerdict plain = policy(model, 2, batches, false).verdict().orElseThrow();
    TrainingVerdict wide = policy(model, 2, batches, true).verdict().orElseThrow();
    assertThat(wide.gain()).isEqualTo(plain.gain());
    assertThat((wide.high() - wide.low()) / (plain.high() - plain.low()))
        .isCloseTo(times, within(0.005));
  }

  @Test
  void aPolicyThatKeepsALimitStandsThoughItEarnsLess() {
    Policy policy = policy(new Line(process(12, RECIPE), u -> 3), 0.5, List.of(), true);
    TrainingVerdict verdict = policy.verdict().orElseThrow();
    assertThat(verdict.gain()).isCloseTo(-1, within(0.01));
    assertThat(verdict.usable()).isTrue();
    assertThat(verdict.sentence())
        .contains("recipe earns more only by breaking the limits on product");
  }

  @Test
  void aPolicyThatEarnsMoreByBreakingALimitIsNotAdvised() {
    Policy policy = policy(new Line(process(14, RECIPE), u -> 3), 2, List.of(), false);
    TrainingVerdict verdict = policy.verdict().orElseThrow();
    assertThat(verdict.low()).isCloseTo(2, within(0.01));
    assertThat(verdict.usable()).isFalse();
    assertThat(verdict.sentence()).startsWith("Keep the recipe").contains("limits on product");
    Policy learnt = policy(new Line(process(14, RECIPE), u -> 3), 2, List.of(), true);
    assertThat(learnt.law().nominal()[0]).containsExactly(1);
  }

  @Test
  void withNoRecipeTheBaselineIsTheMeanFeedAndWithNeitherThereIsNoVerdict() {
    var model = new Line(process(99, ""), u -> 3);
    double[][] states = {{10}, {12}};
    List<Batch> batches =
        List.of(
            Batch.of("a", model.process().grid(), states, new double[][] {{0.25}}),
            Batch.of("b", model.process().grid(), states, new double[][] {{0.75}}));
    TrainingVerdict verdict = policy(model, 2, batches, true).verdict().orElseThrow();
    assertThat(verdict.baseline()).isEqualTo(Baseline.MEAN_FEED);
    assertThat(verdict.gain()).isCloseTo(3, within(0.01));
    assertThat(policy(model, 0.1, batches, true).law().nominal()[0]).containsExactly(0.5);
    assertThat(policy(model, 2, List.of(), true).verdict()).isEmpty();
  }

  @Test
  void aFewDrawsThatBlowUpAreLeftOut() {
    DoubleUnaryOperator yields =
        u -> {
          if (u < 0.05) {
            throw new DivergenceException(new InputException("diverged"));
          }
          return u < 0.1 ? Double.NaN : u < 0.14 ? 1e12 : 3;
        };
    assertThat(policy(yields, false).verdict().orElseThrow().gain()).isCloseTo(2, within(0.01));
  }

  @Test
  void ifMostBlowUpThereIsNoVerdictButANote() {
    Policy policy = policy(u -> u < 0.8 ? Double.NaN : 3, false);
    assertThat(policy.verdict()).isEmpty();
    assertThat(policy.notes()).anyMatch(note -> note.contains("run to impossible values"));
  }
}
