package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.control.DosedTank.POLICY;
import static org.feedpilot.agent.control.DosedTank.PROCESS;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.forecast.BatchForecast;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.connectors.jsonl.JsonLines;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.simulation.MonteCarlo;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Doses through {@code decide}, and through the replay of a sheet. */
class DosedDecisionsTest {
  private final Decider decider = new Decider(PROCESS, POLICY, 10);

  private Map<String, Object> line(
      double hours, Map<String, Double> values, Map<String, Double> applied) {
    return decider.answer(new DecisionRequest("b1", hours, values, applied));
  }

  private static double field(Map<String, Object> reply, String key, String name) {
    return (Double) ((Map<?, ?>) reply.get(key)).get(name);
  }

  private double dose(double hours, double sugar) {
    return field(line(hours, Map.of("sugar", sugar), Map.of()), "setpoints", "bolus");
  }

  private double volumeAt(double hours, Map<String, Double> applied) {
    return field(line(hours, Map.of(), applied), "estimate", "volume");
  }

  @Test
  void aDoseIsAnsweredOnceAndTakenAsGiven() {
    assertThat(dose(0, 8)).isCloseTo(0.03, within(1e-6));
    assertThat(dose(0, 8)).as("the same line again").isCloseTo(0.03, within(1e-6));
    for (double hours : new double[] {6, 12, 18}) {
      assertThat(field(line(hours, Map.of(), Map.of()), "setpoints", "bolus")).isZero();
    }
    assertThat(volumeAt(24, Map.of())).isCloseTo(1 - 0.02 + 0.03, within(1e-6));
  }

  @Test
  void aLineMayGiveItsOwnSampleAndWhatWasReallyGiven() {
    decider.answer(
        new DecisionRequest("b1", 0, Map.of("sugar", 8.0), Map.of(), OptionalDouble.of(0.05)));
    assertThat(volumeAt(24, Map.of("bolus", 0.01))).isCloseTo(0.96, within(1e-6));
    assertThat(volumeAt(24, Map.of("bolus", 0.01))).isCloseTo(0.96, within(1e-6));

    assertThat(
            decider
                .answer(new DecisionRequest("b1", 48, Map.of(), Map.of(), OptionalDouble.of(20)))
                .get("error"))
        .asString()
        .contains("less than the vessel's 1.5 L");
    assertThat(line(48, Map.of(), Map.of("bolus", -1.0))).containsKey("error");
  }

  @Test
  void aLinesSampleIsAVolume() throws IOException {
    String lines =
"""
{"batch":"b1","time":0,"values":{"sugar":8},"sample":"20 mL"}
{"batch":"b1","time":0,"values":{"sugar":8},"sample":0.05}
""";
    var replies = new StringWriter();
    JsonLines.serve(new StringReader(lines), new PrintWriter(replies), decider::answer);

    assertThat(replies.toString())
        .contains("must be the volume that is drawn")
        .doesNotContain("ignored");
    assertThat(volumeAt(24, Map.of())).isCloseTo(0.98, within(1e-6));
  }

  @Test
  void aProbeDrawsNoSamples() {
    for (int hour = 0; hour < 6; hour++) {
      dose(hour, hour == 0 ? 8 : 13.6 - 0.25 * hour);
    }
    assertThat(volumeAt(6, Map.of())).isCloseTo(1.03, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"24, 48, 72", "23, 50, 67"})
  void aSheetGetsWhatDecideDoesAndAForecastThatDoesNotCountItTwice(
      double first, double second, double third) {
    double[] hours = {0, first, second, third};
    double[] sugar = {8.3, 7.1, 7.7, 9};
    double[] doses = new double[hours.length];
    for (int day = 0; day < hours.length; day++) {
      doses[day] = dose(hours[day], sugar[day]);
      Batch sheet = sheet(hours, sugar, day + 1, doses, day);
      ControllerStatus.Batch asked =
          SheetReplay.of(PROCESS, POLICY.policy(), sheet).batch().orElseThrow();
      assertThat(asked.decision().orElseThrow().recommended().values()[0])
          .isPositive()
          .isCloseTo(doses[day], within(1e-9));

      Batch filledIn = sheet(hours, sugar, day + 1, doses, day + 1);
      ControllerStatus.Batch given =
          SheetReplay.of(PROCESS, POLICY.policy(), filledIn).batch().orElseThrow();
      assertThat(given.doses().get(0).due()).isZero();
      assertThat(BatchForecast.of(POLICY.policy(), given, filledIn).profit().mean())
          .isCloseTo(BatchForecast.of(POLICY.policy(), asked, sheet).profit().mean(), within(1e-9));
    }
  }

  @Tag("slow")
  @Test
  void aNetworkDosesAsInItsOwnClosedLoopAndCountsADoseThatIsGivenEarlyOrLate() {
    var random = new Random(1);
    List<Batch> past = new ArrayList<>();
    for (int k = 0; k < 12; k++) {
      double[][] doses = new double[4][];
      Arrays.setAll(doses, t -> new double[] {0.025 + 0.015 * random.nextDouble(), 0});
      SimulatedBatch run = simulate(FeedingRule.fixed(doses), k);
      past.add(Batch.of("p" + k, PROCESS, run.readings(), run.actions()));
    }
    Policy network =
        Training.train(PROCESS, past, new Training.Options(Method.DBN, 1, 0), Progress.NONE);
    SimulatedBatch own = simulate(FeedingRule.of(network), 99);
    var live = new Decider(PROCESS, new NamedPolicy("v1", network, "", ""), 1);
    for (int t = 0; t < 4; t++) {
      var reply =
          live.answer(
              new DecisionRequest(
                  "b1", 24 * t, NamedVectors.states(PROCESS, own.readings()[t]), Map.of()));
      assertThat(field(reply, "setpoints", "bolus"))
          .isPositive()
          .isCloseTo(own.actions()[t][0], within(1e-6));
    }

    double[] sugar =
        DoubleStream.of(24, 22, 27)
            .map(
                hours -> {
                  var doses = new Series(new double[] {0, hours}, new double[] {0.03, 0.03});
                  var assays = new Series(new double[] {0}, new double[] {8});
                  Batch sheet =
                      Batch.of(
                              "b1",
                              PROCESS,
                              List.of(assays, Series.EMPTY, Series.EMPTY),
                              List.of(doses, Series.EMPTY))
                          .withEnd(48);
                  return SheetReplay.of(PROCESS, network, sheet)
                      .batch()
                      .orElseThrow()
                      .estimate()
                      .orElseThrow()
                      .state()[0];
                })
            .toArray();
    assertThat(sugar)
        .as("a dose adds 6 g/L")
        .containsExactly(new double[] {sugar[0], sugar[0], sugar[0]}, within(0.2));
  }

  private static SimulatedBatch simulate(FeedingRule rule, int seed) {
    return new MonteCarlo(POLICY.policy().model(), 1, seed).run(List.of(() -> rule)).get(0).get(0);
  }

  private static Batch sheet(double[] hours, double[] sugar, int rows, double[] doses, int given) {
    var assays = new Series(Arrays.copyOf(hours, rows), Arrays.copyOf(sugar, rows));
    return Batch.of(
        "b1",
        PROCESS,
        List.of(assays, Series.EMPTY, Series.EMPTY),
        List.of(
            new Series(Arrays.copyOf(hours, given), Arrays.copyOf(doses, given)), Series.EMPTY));
  }
}
