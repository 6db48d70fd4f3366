package org.feedpilot.engine.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.document.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProcessFileTest {
  @Test
  void formatOneOpensWhole() {
    Bioprocess toy = ProcessFile.read(Toy.FILE);
    assertThat(toy.grid().times()).containsExactly(0, 2, 4, 6, 8, 10, 12, 14, 16);
    assertThat(toy.states().get(Toy.VOLUME).max()).isEqualTo(3);
    assertThat(toy.states().get(Toy.STRESS).floor()).isNegative();
    assertThat(toy.measures(1, Toy.STRESS)).isFalse();
    assertThat(toy.recipe(4)).containsExactly(new double[] {0.02}, within(1e-12));
    assertThat(toy.parents(Toy.VOLUME)).containsExactly(3, 4);
    assertThat(toy.kinetics().orElseThrow().parameters().get(1).uncertainty()).isEqualTo(0.3);
    assertThat(toy.scores()).containsOnlyKeys("titer");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "confidence: | confidense: | line 20, confidense: unknown key \"confidense\". Did you mean \"confidence\"?",
        "start: 5, | start: five, | line 7, states.sugar.start: expected a number",
        "start: 5, | start: -5, | signed: true",
        "format: 1 | format: 3 | line 2, format: format 3 is newer",
        "step: 2, | step: 3, | does not divide 16 hours evenly. Try 3.2",
        "step: 2, | step: 0.0001, | more than 10,000 steps",
        "max: 0.1 | max: 0 | must be above min",
        "feeds: [feed] | feeds: [fed] | Did you mean \"feed\"?",
        "unit: L/h | unit: mL/h | Give it in L/h, and convert",
        "capacity: 3 | capacity: 0.5 | above the vessel",
        "stress: { | Sugar: { | this name is taken",
        "[0.01, 0.03] | [10, 30] | Give it in L/h",
        "[0, 8, 16] | [0, 16, 8] | entry 3 does not rise",
        "K: 0.5 | cells: 0.5 | already names something else",
        "(K + sugar) | (K + suger) | line 36, kinetics.rates.mu: unknown symbol \"suger\". Did you mean \"sugar\"?",
        "stress: 0.1 - mu | '' | \"stress\" is missing",
        "total(feed) | feed | Write total(feed)",
        "total(feed) | total(total(feed)) | inside another",
      })
  void aMistakeIsRefusedWithItsLineAndCure(String right, String wrong, String message) {
    assertThatThrownBy(() -> Toy.process(right, wrong))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("toy.yaml line")
        .hasMessageContaining(message);
  }

  @Test
  void aVesselsFeedMustBeAbleToStop() {
    assertThatThrownBy(() -> Toy.process("min: 0\n", "min: 0.001\n"))
        .hasMessageContaining("able to stop");
  }

  @Test
  void theHashFollowsMeaningButNotCommentsOrColumnNames() {
    String hash = Toy.process().hash();
    assertThat(Toy.process("name: toy", "name:   toy # mine", "Volume (mL)", "V").hash())
        .isEqualTo(hash);
    assertThat(ProcessFile.of(Toy.process().definition()).hash()).isEqualTo(hash);
    assertThat(Toy.process("- 20 *", "- 21 *").hash()).isNotEqualTo(hash);
  }

  @Test
  void actionsAreKeptWithinTheirRangeAndRate() {
    Bioprocess toy = Toy.process("max_rise: 0.05", "max_rise: 0.01");
    assertThat(toy.admissible(0, new double[] {5}, null)).containsExactly(0.1);
    assertThat(toy.admissible(1, new double[] {5}, new double[] {0})).containsExactly(0.02);
    assertThat(toy.admissible(1, new double[] {Double.NaN}, new double[] {0.1})).containsExactly(0);
  }

  @Test
  void theRewardAndItsGradientFollowTheExpression() {
    Bioprocess toy = Toy.process("20 * total(feed)", "total(feed * sugar)^2");
    double[][] states = new double[9][];
    double[][] actions = new double[8][];
    Arrays.fill(states, new double[] {10, 2, 0, 3});
    Arrays.fill(actions, new double[] {0.125});
    Reward.Gradient reward = toy.reward().gradient(states, actions);
    assertThat(reward.value()).isEqualTo(10 * 3 - 4 * 4);
    assertThat(reward.byState()[8]).containsExactly(3, 0, 0, 10);
    assertThat(reward.byState()[3][Toy.SUGAR]).isEqualTo(-2 * 4 * 2 * 0.125);
    assertThat(reward.byAction()[3][0]).isEqualTo(-2 * 4 * 2 * 2);
  }

  @Test
  void stagesMaskTheirStatesAndActions() {
    Bioprocess process = ProcessFile.read(Path.of("config/integrated.yaml"));
    int product = process.stateIndex("product");
    assertThat(process.grid().steps()).isEqualTo(38);
    assertThat(process.measures(35, product)).isFalse();
    assertThat(process.measures(36, product)).isTrue();
    assertThat(process.acts(34, process.actionIndex("feed"))).isTrue();
    assertThat(process.admissible(36, new double[] {0.01, 45, 70}, null)[0]).isZero();
  }
}
