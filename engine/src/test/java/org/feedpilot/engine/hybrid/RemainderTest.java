package org.feedpilot.engine.hybrid;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.engine.Toy.SUGAR;

import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.process.Bioprocess;
import org.junit.jupiter.api.Test;

class RemainderTest {
  private static List<Remainder.Effect> effects(Bioprocess process) {
    double[][] states = InitialPlans.simulate(process, process.recipe());
    var directions =
        new InhibitionDirections(
            process, StateScales.of(process, List.of(), states), process.recipe(), states);
    return Remainder.of(process, List.of(), directions);
  }

  /** The names of the rates and parameters that an effect may multiply. */
  private static List<String> bent(Bioprocess process) {
    return effects(process).stream()
        .map(effect -> MechanismInputs.of(process).get(effect.term().input()))
        .filter(input -> !input.adds())
        .map(MechanismInputs.Input::name)
        .distinct()
        .toList();
  }

  @Test
  void effectsBendTheReactionsButNotTheDilution() {
    assertThat(bent(Toy.process())).containsExactly("mu");
  }

  @Test
  void aParameterThatNoRateUsesIsBentItselfIfItHasASpread() {
    assertThat(bent(Toy.process("{value: 0.5}", "{value: 0.5, spread: 2%}")))
        .containsExactly("mu", "yield");
  }

  @Test
  void withVeryManyRatesOnlyTheParametersThatHaveASpreadAreBent() {
    String many = IntStream.range(0, 40).mapToObj(k -> "\n    r" + k + ": K").collect(joining());
    assertThat(bent(Toy.process("  rates:", "  rates:" + many))).containsExactly("mu_max");
  }

  @Test
  void aNamedDivisorSlowsItsReactionByRising() {
    Bioprocess process =
        Toy.process(
            "  rates:",
            "  rates:\n    brake: 1 + sugar / 100",
            "mu: mu_max",
            "mu: 1 / brake * mu_max");
    int brake = process.kinetics().orElseThrow().rateInput(0);
    assertThat(effects(process))
        .filteredOn(effect -> effect.term().equals(new Term(brake, RemainderFeatures.glut(SUGAR))))
        .isNotEmpty()
        .allMatch(effect -> effect.scale() > 0);
  }

  @Test
  void cellsMayBeLostWhenSugarIsGoneThoughNoBatchRanOutOfIt() {
    Bioprocess process = Toy.process();
    assertThat(effects(process))
        .filteredOn(effect -> effect.term().feature() == RemainderFeatures.gone(SUGAR))
        .extracting(effect -> MechanismInputs.of(process).get(effect.term().input()).name())
        .containsExactly("cells uptake");
  }
}
