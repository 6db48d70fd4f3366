package org.feedpilot.agent.refit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.simulation.FeedingRule;
import org.junit.jupiter.api.Test;

class PromotionRuleTest {
  private static final Policy POLICY = TankProcess.POLICY.policy();
  private static final PromotionRule RULE = new PromotionRule(0.01, 0.3);

  @Test
  void bothSidesUseCommonRandomNumbers() {
    PolicyComparison same = compare(() -> FeedingRule.of(POLICY), () -> FeedingRule.of(POLICY));

    assertThat(same.gains()).containsOnly(0);
    assertThat(Arrays.stream(same.challenger().rewards()).distinct()).hasSize(40);
  }

  @Test
  void feedBeyondTheUptakeCostsItsPriceAndBreaksLimits() {
    PolicyComparison rich = compare(fixed(0.1), fixed(0.08));

    // 0.02 L/h more for 20 hours, at 10 a litre.
    assertThat(rich.gain()).isCloseTo(-4, within(0.2));
    assertThat(rich.chanceWorse()).isEqualTo(1);
    assertThat(rich.challenger().breaches()).isEqualTo(Map.of("sugar", 1.0, "volume", 1.0));
  }

  @Test
  void theIntervalHoldsNineGainsInTen() {
    PolicyComparison spread = given(g -> g - 10, 0, 0);

    assertThat(new double[] {spread.low(), spread.gain(), spread.high()})
        .containsExactly(-5, 40, 85);
    assertThat(spread.chanceWorse()).isEqualTo(10 / 101.0);
  }

  @Test
  void theRuleRequiresALargeConsistentGainWithinLimits() {
    assertThat(objections(given(g -> 2, 0.1, 0))).isEmpty();
    assertThat(objections(given(g -> 2, 0.6, 0.7))).isEmpty();
    assertThat(objections(given(g -> 0.5, 0, 0))).singleElement().asString().contains("gain");
    assertThat(objections(given(g -> g - 35, 0, 0))).singleElement().asString().contains("worse");
    assertThat(objections(given(g -> 2, 0.4, 0.1))).singleElement().asString().contains("sugar");
  }

  private static List<String> objections(PolicyComparison comparison) {
    return RULE.check("old", comparison, TankProcess.PROCESS).objections();
  }

  /** Draws 0 to 100, in each of which the incumbent earns 100. */
  private static PolicyComparison given(IntToDoubleFunction gain, double breach, double before) {
    double[] hundreds = DoubleStream.generate(() -> 100).limit(101).toArray();
    double[] rewards = IntStream.range(0, 101).mapToDouble(gain).map(g -> 100 + g).toArray();
    return new PolicyComparison(
        new PolicyComparison.Side(rewards, Map.of("sugar", breach)),
        new PolicyComparison.Side(hundreds, Map.of("sugar", before)));
  }

  private static PolicyComparison compare(
      Supplier<FeedingRule> challenger, Supplier<FeedingRule> incumbent) {
    return PolicyComparison.of(TankProcess.PROCESS, POLICY.model(), challenger, incumbent, 40, 1);
  }

  private static Supplier<FeedingRule> fixed(double rate) {
    double[][] feeds = new double[20][];
    Arrays.fill(feeds, new double[] {rate});
    return () -> FeedingRule.fixed(feeds);
  }
}
