package org.feedpilot.engine.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.feedpilot.engine.forecast.ToyModel.PROCESS;
import static org.feedpilot.engine.forecast.ToyModel.STEPS;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.hipparchus.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;

class ForecastTest {
  private static final int Y = 1;
  private static final double[] STATE = {24, 17, 22};
  private static final double[] SD = {0.3, 0.5, 0.2};
  private static final double[] HELD = {3, -2};
  private static final Law LAW = law();
  private static final Plan PLAN = Plan.following(LAW).holding(HELD);

  @Test
  void shapleyValuesMatchTheEnumerationOfAllSubsets() {
    for (double hours : new double[] {0, 4, 5.5, 11}) {
      assertMatchesEnumeration(new ToyModel(0), hours, 1e-9);
    }
  }

  @Test
  void shapleyValuesShareAnInteractionAsTheEnumerationDoes() {
    // Noise moves the mean of a curved model a little, and that is left over.
    assertMatchesEnumeration(new ToyModel(0.05), 4, 0.01);
  }

  @Test
  void everyLaterStateHasTheMeanAndVarianceOfMonteCarlo() {
    Forecast forecast = Forecast.of(new ToyModel(0), PLAN, estimate(5), 1000);
    List<Path> paths = monteCarlo(5, true, true, true);

    assertThat(forecast.hours()).containsExactly(5, 6, 8, 10, 12);
    for (int point = 3; point <= STEPS; point++) {
      for (int state = 0; state < 3; state++) {
        int t = point;
        int i = state;
        assertAgrees(forecast.state(i).get(t - 2), sample(paths, path -> path.states[t][i]));
      }
    }
    assertThat(forecast.action(0)[2])
        .isCloseTo(mean(sample(paths, path -> path.actions[4][0])), within(0.05));
  }

  @Test
  void eachCauseOfVarianceMatchesMonteCarloWithThatCauseAlone() {
    Prediction harvest = Forecast.of(new ToyModel(0), PLAN, estimate(4), 1000).harvest(Y);

    assertThat(harvest.modelVariance())
        .isCloseTo(variance(true, false, false), withinPercentage(12));
    assertThat(harvest.noiseVariance())
        .isCloseTo(variance(false, true, false), withinPercentage(8));
    assertThat(harvest.estimateVariance())
        .isCloseTo(variance(false, false, true), withinPercentage(8));
  }

  @Test
  void theRewardCountsWhatWasFedAndMatchesMonteCarlo() {
    List<Path> paths = monteCarlo(4, true, true, true);
    Batch soFar =
        Batch.of(
            "b",
            PROCESS.grid(),
            Arrays.copyOf(paths.get(0).states, 2),
            Arrays.copyOf(paths.get(0).actions, 2));

    Prediction reward = Forecast.of(new ToyModel(0), PLAN, estimate(4), 1000).reward(soFar);

    assertAgrees(reward, sample(paths, path -> PROCESS.reward().value(path.states, path.actions)));
  }

  @Test
  void theCurrentStepCostsWhatWasFedAndWhatWillBe() {
    Forecast forecast = Forecast.of(new ToyModel(0), PLAN, estimate(0.5));
    double[][] start = {STATE};

    double less =
        forecast.reward(Batch.of("b", PROCESS.grid(), start, new double[][] {{1, 0}})).mean();
    double more =
        forecast.reward(Batch.of("b", PROCESS.grid(), start, new double[][] {{5, 0}})).mean();

    assertThat(less - more).isCloseTo(3 * (5 - 1) * 0.5, within(1e-9));
  }

  @Test
  void anActionAtItsLimitActsAsAFixedOne() {
    Law beyond = law();
    double[][] limits = new double[STEPS][];
    for (int t = 0; t < STEPS; t++) {
      beyond.nominal()[t] = new double[] {5000, -5000};
      limits[t] = new double[] {100, -100};
    }

    assertThat(Forecast.of(new ToyModel(0), Plan.following(beyond), estimate(2)).harvest(Y))
        .isEqualTo(Forecast.of(new ToyModel(0), Plan.fixed(limits), estimate(2)).harvest(Y));
  }

  @Test
  void aForecastFollowsTheLawAsItHasAdaptedToTheBatch() {
    Policy policy = PolicyFile.read(Toy.FILE.resolveSibling("policy-2-hybrid.json"), Toy.process());
    var estimator = new Estimator(policy.model());
    estimator.apply(0, new double[] {0.008});
    estimator.observe(0, Toy.CELLS, 1);
    estimator.observe(8, Toy.CELLS, 4.3);
    Estimate now = estimator.at(8);
    Function<Law, double[]> feeds =
        law -> Forecast.of(policy.model(), Plan.following(law), now).action(0);

    assertThat(feeds.apply(policy.law()))
        .isEqualTo(feeds.apply(policy.law().adapted(now.factors())))
        .isNotEqualTo(feeds.apply(policy.law().adapted(new double[now.factors().length])));
  }

  @Test
  void atHarvestTheForecastIsTheEstimate() {
    Forecast forecast = Forecast.of(new ToyModel(0), PLAN, estimate(12));
    Explanation why = forecast.explain(Y, LAW);

    assertThat(forecast.harvest(Y).mean()).isCloseTo(STATE[Y], within(1e-9));
    assertThat(forecast.harvest(Y).sd()).isCloseTo(SD[Y], within(1e-9));
    assertThat(why.contributions())
        .extracting(Explanation.Contribution::name)
        .containsExactly("x", "y", "z");
    assertThat(why.baseline()).isCloseTo(LAW.reference()[STEPS][Y], within(1e-9));
    assertThat(why.remainder()).isCloseTo(0, within(1e-9));
  }

  @Test
  void aLinearModelsVarianceHasNoSamplingError() {
    ToyModel certain =
        new ToyModel(0) {
          @Override
          Dynamics dynamics(double[] parameters) {
            return super.dynamics(new double[15]);
          }
        };

    Prediction few = Forecast.of(certain, PLAN, estimate(4), 20).harvest(Y);
    Prediction many = Forecast.of(certain, PLAN, estimate(4), 200).harvest(Y);

    assertThat(few.mean()).isCloseTo(many.mean(), within(1e-9));
    assertThat(few.sd()).isCloseTo(many.sd(), within(1e-9));
  }

  /** Each step adds x / (0.001 + x) to y, so from x = 0 the tangent is 1000 and the most is 1. */
  @Test
  void anExhaustedNutrientDoesNotInflateTheBandOrTheEffects() {
    ToyModel saturating =
        new ToyModel(0) {
          @Override
          Dynamics dynamics(double[] parameters) {
            return (s, actions, from, to) -> {
              DMatrixRMaj byState = CommonOps_DDRM.identity(3);
              byState.set(Y, 0, 0.001 / Math.pow(0.001 + s[0], 2));
              double[] next = {s[0], s[Y] + s[0] / (0.001 + s[0]), s[2]};
              return new Transition(next, byState, new DMatrixRMaj(3, 2), new double[3]);
            };
          }
        };
    Gaussian starved = Gaussian.independent(new double[] {0, 10, 20}, new double[] {0.5, 0, 0});

    Forecast forecast =
        Forecast.of(saturating, PLAN, new Estimate(4, starved, 3, Set.of(), 0), 400);

    // Half of the batches have some x left, and gain 4 in the four steps.
    assertThat(forecast.harvest(Y).mean()).isCloseTo(12, within(0.3));
    assertThat(forecast.harvest(Y).sd()).isCloseTo(2, within(0.1));
    assertThat(forecast.explain(Y, LAW).contributions().get(0).effect())
        .isCloseTo(-4, within(0.01));
  }

  @Test
  void theProductIsTheStateThatEarnsMost() {
    assertThat(Forecast.product(new ToyModel(0), LAW)).isEqualTo(Y);
  }

  @Test
  void aBandStopsAtTheFloor() {
    assertThat(new Prediction(1, 4, 0, 0, 0).low()).isZero();
  }

  private static void assertMatchesEnumeration(ToyModel model, double hours, double leftOver) {
    Forecast forecast = Forecast.of(model, PLAN, estimate(hours));
    List<Dynamics> draws = List.copyOf(model.drawn);
    double[] value = IntStream.range(0, 32).mapToDouble(set -> value(draws, hours, set)).toArray();

    Explanation why = forecast.explain(Y, LAW);

    for (int input = 0; input < 5; input++) {
      double shapley = 0;
      for (int set = 0; set < 32; set++) {
        if ((set & (1 << input)) == 0) {
          long orders = 5 * CombinatoricsUtils.binomialCoefficient(4, Integer.bitCount(set));
          shapley += (value[set | (1 << input)] - value[set]) / (double) orders;
        }
      }
      assertThat(Math.abs(shapley)).isGreaterThan(1e-4);
      assertThat(why.contributions().get(input).effect()).isCloseTo(shapley, within(1e-9));
    }
    assertThat(why.baseline()).isCloseTo(value[0], within(1e-9));
    assertThat(why.forecast()).isCloseTo(value[31] + why.remainder(), within(1e-9));
    assertThat(why.remainder()).isCloseTo(0, within(leftOver));
  }

  /** The expected harvest when the inputs in the set are the batch's, and the rest on plan. */
  private static double value(List<Dynamics> draws, double hours, int set) {
    int step = PROCESS.grid().stepAt(hours);
    double[] state = new double[3];
    double[] actions = new double[2];
    Arrays.setAll(state, i -> (set & (1 << i)) != 0 ? STATE[i] : planned(hours, i));
    Arrays.setAll(actions, j -> (set & (8 << j)) != 0 ? HELD[j] : LAW.nominal()[step][j]);
    return draws.stream()
        .mapToDouble(
            draw -> simulate(draw, hours, state, actions, new double[3 * STEPS]).states[STEPS][Y])
        .average()
        .orElseThrow();
  }

  private static void assertAgrees(Prediction prediction, double[] sample) {
    double sd = Math.sqrt(variance(sample));
    assertThat(prediction.mean()).isCloseTo(mean(sample), within(0.1 * sd));
    assertThat(prediction.sd()).isCloseTo(sd, withinPercentage(5));
    long inside =
        Arrays.stream(sample).filter(x -> prediction.low() < x && x < prediction.high()).count();
    assertThat((double) inside / sample.length).isBetween(0.88, 0.92);
  }

  private static double variance(boolean model, boolean noise, boolean estimate) {
    return variance(sample(monteCarlo(4, model, noise, estimate), path -> path.states[STEPS][Y]));
  }

  private static double variance(double[] sample) {
    double mean = mean(sample);
    return mean(Arrays.stream(sample).map(x -> (x - mean) * (x - mean)).toArray());
  }

  private static double mean(double[] sample) {
    return Arrays.stream(sample).average().orElseThrow();
  }

  private static double[] sample(List<Path> paths, ToDoubleFunction<Path> quantity) {
    return paths.stream().mapToDouble(quantity).toArray();
  }

  private static List<Path> monteCarlo(
      double hours, boolean model, boolean noise, boolean estimate) {
    UniformRandomProvider random = Seeds.stream(99);
    return IntStream.range(0, 8000)
        .mapToObj(
            run -> {
              double[] start = normals(random, 3, estimate);
              Arrays.setAll(start, i -> STATE[i] + SD[i] * start[i]);
              Dynamics plant = new ToyModel(0).dynamics(normals(random, 15, model));
              return simulate(plant, hours, start, HELD, normals(random, 3 * STEPS, noise));
            })
        .toList();
  }

  private static double[] normals(UniformRandomProvider random, int count, boolean wanted) {
    return wanted ? Seeds.normals(random, count) : new double[count];
  }

  /** A whole batch. Before the hour it stood at its start, and every action was 1. */
  private static final class Path {
    final double[][] states = new double[STEPS + 1][];
    final double[][] actions = new double[STEPS][];
  }

  private static Path simulate(
      Dynamics plant, double hours, double[] state, double[] held, double[] z) {
    var path = new Path();
    int first = PROCESS.grid().stepAt(hours);
    Arrays.fill(path.states, PROCESS.start());
    Arrays.fill(path.actions, new double[] {1, 1});
    path.states[first] = state;
    for (int t = first; t < STEPS; t++) {
      path.actions[t] = t == first ? held : LAW.act(t, path.states[t]);
      Transition transition =
          plant.advance(path.states[t], path.actions[t], Math.max(hours, 2.0 * t), 2.0 * t + 2);
      path.states[t + 1] = transition.state();
      for (int i = 0; i < 3; i++) {
        path.states[t + 1][i] += Math.sqrt(transition.noiseVariance()[i]) * z[3 * t + i];
      }
    }
    return path;
  }

  private static Estimate estimate(double hours) {
    return new Estimate(hours, Gaussian.independent(STATE, SD), 3, Set.of(), 0);
  }

  private static double planned(double hours, int state) {
    return 20 + 0.1 * hours * (state - 0.5);
  }

  private static Law law() {
    var law = new Law(new double[STEPS][], new double[STEPS][2][], new double[STEPS + 1][3]);
    UniformRandomProvider random = Seeds.stream(7);
    for (int t = 0; t <= STEPS; t++) {
      double hours = 2.0 * t;
      Arrays.setAll(law.reference()[t], i -> planned(hours, i));
      if (t < STEPS) {
        law.nominal()[t] = Seeds.normals(random, 2);
        Arrays.setAll(law.gain()[t], j -> Seeds.normals(random, 3));
      }
    }
    return law;
  }
}
