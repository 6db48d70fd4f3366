package org.feedpilot.sandbox.published;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.model.Seeds;
import org.junit.jupiter.api.Test;

class DdpgTest {
  private static final int STEPS = 4;

  /**
   * A cart starts anywhere from -1 to 1, and each push moves it by up to 0.3. It pays its squared
   * distance from 0.2 at the end only. No fixed pushes can pay less than the starts' variance, 1/3.
   */
  @Test
  void itLearnsFeedbackFromADelayedReward() {
    double[] costs = new double[5];
    for (int k = 0; k < costs.length; k++) {
      var agent = new Ddpg(2, 1, 1000 + k);
      assertThat(cost(agent)).isGreaterThan(0.3);
      train(agent, 1000);
      costs[k] = cost(agent);
    }

    // Networks this small now and then stall short of the optimum, which is near zero.
    Arrays.sort(costs);
    assertThat(costs[2]).as("the median").isLessThan(0.02);
    assertThat(costs[4]).as("the worst").isLessThan(0.1);
  }

  @Test
  void oneSeedGivesOneAgent() {
    var first = new Ddpg(2, 1, 4);
    var second = new Ddpg(2, 1, 4);

    train(first, 20);
    train(second, 20);

    assertThat(cost(first)).isEqualTo(cost(second));
  }

  @Test
  void aLayersDerivativeMatchesFiniteDifferences() {
    for (DenseLayer.Activation activation : DenseLayer.Activation.values()) {
      var layer = new DenseLayer(3, 6, activation, Seeds.stream(1));
      var input = new DMatrixRMaj(new double[] {90, -200, 150});
      DMatrixRMaj ones = layer.forward(input).createLike();
      ones.fill(1);
      DMatrixRMaj slope = layer.backward(ones).copy();
      for (int i = 0; i < 3; i++) {
        double before = CommonOps_DDRM.elementSum(layer.forward(input));
        input.add(i, 0, 1e-5);
        double after = CommonOps_DDRM.elementSum(layer.forward(input));
        assertThat(slope.get(i)).isCloseTo((after - before) / 1e-5, within(1e-7));
      }
    }
  }

  private static void train(Ddpg agent, int episodes) {
    UniformRandomProvider random = Seeds.stream(11);
    for (int episode = 0; episode < episodes; episode++) {
      double x = random.nextDouble(-1, 1);
      for (int t = 0; t < STEPS; t++) {
        double[] observation = observation(x, t);
        double[] push = agent.explore(observation);
        x += 0.3 * push[0];
        boolean last = t == STEPS - 1;
        agent.learn(
            new Ddpg.Experience(
                observation, push, last ? -squaredError(x) : 0, observation(x, t + 1), last));
      }
    }
  }

  private static double cost(Ddpg agent) {
    double sum = 0;
    for (int k = 0; k <= 20; k++) {
      double x = k / 10.0 - 1;
      for (int t = 0; t < STEPS; t++) {
        x += 0.3 * agent.act(observation(x, t))[0];
      }
      sum += squaredError(x);
    }
    return sum / 21;
  }

  private static double squaredError(double x) {
    return (x - 0.2) * (x - 0.2);
  }

  private static double[] observation(double x, int step) {
    return new double[] {x, 2.0 * step / STEPS - 1};
  }
}
