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
        new InhibitionDirections(process, StateScales.of(process, List.of(), states), process.recipe(), states);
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
        .filteredOn(effect -> effect.term().equals(new Term(brake, RemainderFeatures.excess(SUGAR))))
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

  @Test
  void aCauseThatIsSureIsNamedThoughTheRateItActsOnIsNot() {
    Bioprocess process = Toy.process();
    var kinetics = process.kinetics().orElseThrow();
    List<Term> terms =
        List.of(
            new Term(kinetics.parameterInput(0), RemainderFeatures.excess(SUGAR)),
            new Term(kinetics.rateInput(0), RemainderFeatures.glut(SUGAR)),
            new Term(kinetics.driftInput(0), RemainderFeatures.spent(SUGAR)));
    var mechanism = new Mechanism(process, new StateScales(new double[4], new double[4]), terms, 1);
    var findings =
        new RemainderFindings(mechanism, new double[] {0.4, 0.55, 0.6}, new double[] {-0.3, -0.4, -0.1});
    assertThat(findings.sentences())
        .singleElement()
        .asString()
        .endsWith("as if mu falls when sugar is high.");
  }
}
