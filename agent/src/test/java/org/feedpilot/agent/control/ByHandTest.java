package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.DosedTank.BOLUS;
import static org.feedpilot.agent.control.DosedTank.PROCESS;
import static org.feedpilot.agent.control.DosedTank.SUGAR;
import static org.feedpilot.agent.control.DosedTank.VOLUME;
import static org.feedpilot.agent.control.DosedTank.WATER;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The controller of a reactor with no link. */
class ByHandTest {
  private static final OptionalDouble NONE = OptionalDouble.empty();

  /** The sugar at 24 h after a sample and a dose of 0.03 L at hour 0. */
  private static final double DAY_ONE = (8 * 0.98 + 200 * 0.03) / 1.01 - 6;

  private Controller controller;
  private Bioprocess process = PROCESS;
  private NamedPolicy policy = DosedTank.POLICY;
  private long millis;

  private void start(String settings, double hours) {
    controller =
        new Controller(
            process,
            ControllerSettings.parse(settings, process).forPlant(false, false),
            Mode.ADVISORY);
    at(hours);
  }

  private void dayZero(String settings) {
    start(settings, 0);
    sample(0, 8);
    give(0, 0.03);
  }

  private void at(double hours) {
    millis = Math.round(hours * 3_600_000);
    controller
        .eventsFor(
            List.of(new Signal.BatchStatus("b1", BatchState.RUNNING, hours)),
            () -> Optional.of(policy))
        .forEach(event -> controller.handle(millis, event));
  }

  private void sample(double hours, double sugar) {
    at(hours);
    carryOut(new Order.Sample(hours, Map.of("sugar", sugar)));
  }

  private void give(double hours, double amount) {
    carryOut(new Order.Give(hours, Map.of("bolus", amount)));
  }

  private void carryOut(Order order) {
    assertThat(controller.refusal(order)).isEmpty();
    controller.handle(millis, new Event.Operate("ana", "a test", order));
  }

  private ControllerStatus.Batch status() {
    return controller.status().batch().orElseThrow();
  }

  private DoseStatus dose() {
    return status().doses().get(0);
  }

  private GuardResult advice() {
    return status().decision().orElseThrow().recommended();
  }

  private double estimate(int state) {
    return status().estimate().orElseThrow().state()[state];
  }

  @Test
  void aDoseIsShownUntilItIsConfirmedAndThenCountsInTheEstimate() {
    start("{}", 0);
    sample(0, 8);
    assertThat(dose().due()).isCloseTo(0.03, within(1e-6));
    assertThat(dose().waiting()).isTrue();

    give(0, 0.03);
    assertThat(dose().due()).isZero();
    assertThat(advice().changedBy(GuardRule.GIVEN)).isTrue();
    at(24);
    assertThat(estimate(SUGAR)).isCloseTo(DAY_ONE, within(0.03));
    assertThat(estimate(VOLUME)).isCloseTo(1.01, within(1e-6));
    assertThat(status().fed()[BOLUS]).isEqualTo(0.03);
    assertThat(controller.status().alarms()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"17", "23", "24", "26", "35"})
  void anEarlyOrLateSampleGetsTheSameDecision(double hours) {
    dayZero("{}");
    sample(hours, DAY_ONE + 0.25 * (24 - hours));

    assertThat(dose().decisionHours()).isEqualTo(24);
    assertThat(dose().due()).isCloseTo(0.03 + 0.005 * (8 - DAY_ONE), within(2e-4));
  }

  @Test
  void whatWasGivenForADecisionComesOffItOnlyOnce() {
    dayZero("{}");
    at(20);
    give(20, 0.01);
    assertThat(dose().due()).isZero();
    sample(26, ((DAY_ONE + 1) * 1.01 + 200 * 0.01) / 1.02 - 1.5);

    assertThat(dose().due()).isCloseTo(0.02 + 0.005 * (8 - DAY_ONE), within(3e-4));
    assertThat(dose().waiting()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"22", "24", "27"})
  void theAdviceMovesNeitherWithTimeNorBecausePartOfItIsGiven(double hours) {
    dayZero("{}");
    sample(hours, 5);
    double wanted = advice().wanted()[BOLUS];
    at(hours + 0.5);
    give(hours + 0.5, 0.02);
    assertThat(advice().wanted()[BOLUS]).isCloseTo(wanted, within(1e-9));
    at(hours + 6);
    give(hours + 6, 0.005);
    assertThat(advice().wanted()[BOLUS]).isCloseTo(wanted, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"1.04, VOLUME", "1.5, LIMIT"})
  void twoDosesKeepTheirSharesOfACutOnceOneIsGiven(double volume, GuardRule rule) {
    process =
        DosedTank.edited(
            "{unit: L/h, max: 0.001,",
            "{unit: L, dose: true, max: 0.1,",
            "volume: water",
            "volume: 0",
            "{sugar: 200}",
            "{sugar: 200}, water: {sugar: 150}");
    Policy trained =
        Training.train(
            process, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
    Law greedy = Law.openLoop(new double[][] {{0.08, 0.06}, {0, 0}, {0, 0}, {0, 0}}, 3);
    policy =
        new NamedPolicy(
            "v2",
            new Policy(trained.provenance(), greedy, trained.model(), trained.region(), List.of()),
            "",
            "");
    start("{guard: {max_volume: " + volume + "}}", 0);
    sample(0, 8);
    double second = status().doses().get(1).due();
    assertThat(advice().changedBy(rule)).isTrue();

    give(0, dose().due());
    assertThat(dose().due()).isZero();
    assertThat(status().doses().get(1).due()).isPositive().isCloseTo(second, within(1e-9));
  }

  @Test
  void aDoseThatIsConfirmedTwiceIsAskedAbout() {
    dayZero("{}");
    at(0.1);
    Map<String, Double> same = Map.of("bolus", 0.03);
    assertThat(controller.refusal(new Order.Give(0.1, same)).orElse(""))
        .contains("already entered at 0 h", "as verified");
    carryOut(new Order.Give(0, same));
    carryOut(new Order.Give(0.05, same, OptionalDouble.of(0), false));
    carryOut(new Order.Give(0.1, same, NONE, true));
    assertThat(status().fed()[BOLUS]).isEqualTo(0.06);
  }

  @Test
  void aSmallerDoseLeavesARestThatNobodyIsAskedFor() {
    start("{}", 0);
    give(0, 0.02);
    assertThat(dose().due()).isCloseTo(0.01, within(1e-6));
    assertThat(dose().waiting()).isFalse();

    give(0, 0.027);
    assertThat(dose().due()).isZero();
    assertThat(advice().changedBy(GuardRule.SMALLEST)).isTrue();
  }

  @Test
  void aDoseThatNobodyGaveLapsesBeforeTheNext() {
    start("{}", 0);
    at(15);
    assertThat(dose().due()).isPositive();
    at(17);
    assertThat(dose().due()).isZero();
    sample(95, 1);
    assertThat(dose().due()).isZero();
  }

  @Test
  void theGuardCountsTheSampleAndEveryAdditionAgainstTheVessel() {
    start("{guard: {max_volume: 1.02}}", 0);
    assertThat(dose().due()).isCloseTo(0.02, within(1e-9));
    sample(0, 8);
    assertThat(dose().due()).isCloseTo(0.03, within(1e-6));
    carryOut(new Order.Add(Kind.LIQUID, "antifoam", 0, 0.015, NONE));
    carryOut(new Order.Add(Kind.SHOT, "water", 0, 0.01, NONE));
    assertThat(dose().due()).isCloseTo(0.015, within(1e-9));
    assertThat(advice().changedBy(GuardRule.VOLUME)).isTrue();

    carryOut(new Order.Sample(0, Map.of("volume", 1.012)));
    assertThat(dose().due()).as("3 mL would fit, which is too small a dose").isZero();
  }

  @Test
  void theTotalLimitsADose() {
    dayZero("{guard: {max_total: {bolus: 0.04}}}");
    sample(24, DAY_ONE);
    assertThat(dose().due()).isCloseTo(0.01, within(1e-9));
  }

  @Test
  void aDoseMayNotTakeAStatePastItsLimitEvenForAMoment() {
    Policy trained = policy.policy();
    Law greedy = Law.openLoop(new double[][] {{0.08, 0}, {0, 0}, {0, 0}, {0, 0}}, 3);
    policy =
        NamedPolicy.parse(
            "v2",
            PolicyFile.text(
                new Policy(
                    trained.provenance(), greedy, trained.model(), trained.region(), List.of())));
    start("{}", 0);
    sample(0, 8);

    double due = dose().due();
    assertThat((8 * 0.98 + 200 * due) / (0.98 + due)).isBetween(19.8, 20.0);
    assertThat(advice().changedBy(GuardRule.LIMIT)).isTrue();
  }

  @Test
  void anInterlockGoesByTheLatestAssay() {
    start("{guard: {interlocks: [{reading: sugar, above: 9, stop: bolus}]}}", 0);
    sample(0, 9.5);
    assertThat(dose().due()).isZero();
    sample(0, 8);
    assertThat(dose().due()).isPositive();
  }

  @Test
  void correctedAndVoidedEntriesLeaveNoTrace() {
    dayZero("{}");
    at(24);
    double[] before = status().estimate().orElseThrow().state();
    give(5, 0.05);
    carryOut(new Order.Give(6, Map.of("bolus", 0.01), OptionalDouble.of(5), false));
    carryOut(new Order.Give(7, Map.of("water", 0.001)));
    carryOut(new Order.Add(Kind.SHOT, "water", 8, 0.02, NONE));
    carryOut(new Order.Sample(9, Map.of("sugar", 12.0), OptionalDouble.of(0.05), NONE, false));
    carryOut(new Order.Sample(10, Map.of("product", 2.0), NONE, OptionalDouble.of(9), false));
    assertThat(status().assays().at(10)).hasSize(2);
    assertThat(status().fed()).containsExactly(new double[] {0.04, 0.017 + 0.02}, within(1e-12));
    assertThat(estimate(VOLUME)).isCloseTo(1.01 + 0.01 + 0.037 - 0.05, within(1e-3));

    carryOut(new Order.VoidEntry(Kind.DOSE, "bolus", 6));
    carryOut(new Order.VoidEntry(Kind.RATE, "water", 7));
    carryOut(new Order.VoidEntry(Kind.SHOT, "water", 8));
    carryOut(new Order.VoidEntry(Kind.SAMPLE, "", 10));
    assertThat(status().estimate().orElseThrow().state()).containsExactly(before, within(1e-12));
    assertThat(status().log().entries()).hasSize(2);
  }

  @Test
  void whoeverComesEarlySetsTheNextRatesTooAndAcceptingLogsThem() {
    policy = DosedTank.policy(0.0005, 4);
    dayZero("{}");
    sample(22, DAY_ONE + 0.5);
    assertThat(advice().values()[WATER]).isEqualTo(0.0005);
    assertThat(status().nextDecisionHours()).isEqualTo(48);

    carryOut(new Order.Accept(status().decision().orElseThrow().sequence()));
    at(32);
    assertThat(dose().due()).isZero();
    assertThat(status().applied()[WATER]).isEqualTo(0.0005);
    assertThat(status().fed()[WATER]).isCloseTo(0.005, within(1e-12));
  }

  @Test
  void aBatchThatIsStartedLateIsPresumedToHaveHadItsRecipe() {
    start("{}", 49);
    assertThat(status().fed()[BOLUS]).isEqualTo(0.04);
    assertThat(status().unseenHours()).isEqualTo(49);
    assertThat(dose().waiting()).isTrue();

    for (double hours : new double[] {0, 24}) {
      carryOut(new Order.Give(hours, Map.of("bolus", 0.03, "water", 0.0)));
    }
    assertThat(status().unseenHours()).isZero();
  }

  @Test
  void theOperatorIsToldWhenToHarvest() {
    policy = DosedTank.policy(0, 2);
    dayZero("{alarms: {delay_seconds: 0}}");
    sample(24, DAY_ONE);
    give(24, 0.03);
    assertThat(controller.status().alarms()).isEmpty();
    at(48);
    assertThat(controller.status().alarms())
        .singleElement()
        .satisfies(
            alarm -> assertThat(alarm.text()).startsWith("It is time to harvest: from 48 h"));
  }

  @Test
  void whatCannotBeIsRefusedAndWhatIsOddIsAskedAbout() {
    dayZero("{}");
    at(24);
    Map<Order, String> refusals = new LinkedHashMap<>();
    refusals.put(
        new Order.Sample(24, Map.of("sugar", 80.0, "product", 5000.0)), "product cannot be");
    refusals.put(new Order.Sample(24, Map.of("sugar", 300.0, "volume", 1.4)), "as verified");
    refusals.put(new Order.Sample(24, Map.of("suger", 8.0)), "sugar");
    refusals.put(new Order.Sample(25, Map.of("sugar", 8.0)), "from 0 to 24 h");
    refusals.put(new Order.Sample(24, Map.of()), "at least one assay");
    refusals.put(
        new Order.Sample(24, Map.of(), OptionalDouble.of(20), NONE, true),
        "the vessel holds about 1.01 L");
    refusals.put(new Order.Give(24, Map.of("bolus", 30.0), NONE, true), "bolus cannot be 30 L");
    refusals.put(new Order.Give(24, Map.of("bolus", -0.01)), "cannot be");
    refusals.put(new Order.Give(24, Map.of("bolus", 0.3)), "as verified");
    refusals.put(
        new Order.Give(24, Map.of("bolus", 0.03), OptionalDouble.of(3), false), "no entry");
    refusals.put(new Order.Add(Kind.SHOT, "bolus", 24, 0.01, NONE), "is a dose");
    refusals.put(new Order.Add(Kind.LIQUID, "base", 24, 5, NONE), "Give the volume in L");
    refusals.put(new Order.VoidEntry(Kind.SAMPLE, "", 3), "no sample at 3 h");
    refusals.put(new Order.SetMode(Mode.AUTOMATIC), "no link");
    refusals.put(new Order.SetFeed(Map.of("water", 0.0)), "no link");
    refusals.forEach(
        (order, words) ->
            assertThat(controller.refusal(order).orElse("")).as("%s", order).contains(words));
  }
}
