package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.runtime.Decider;
import org.feedpilot.connectors.jsonl.DecisionRequest;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands of a lab that feeds by hand, on the shipped example with its equations. */
@Tag("slow")
class HandFeedingTest {
  private static final Path FILE = Path.of("config/antibody-daily.yaml");
  private static final Bioprocess PROCESS = ProcessFile.read(FILE);
  private static final String HEADER =
      "batch,time,cells,glucose,glutamine,lactate,ammonia,antibody,volume,glucose_feed,glutamine_feed\n";
  private static final String DAY_0 = "r1,0,0.2,25,4,0,0,0,1,0.1,0\n";
  private static final String DAY_1 = "r1,24,0.57,67,2.4,3.5,1,5.7,1.08,0.05,0\n";
  private static final String DAY_2 = "r1,48,0.9,80,0.8,10,1.9,17,1.11,";

  @TempDir static Path folder;
  private static Path policy;

  @BeforeAll
  static void trainOnDesignedBatches() throws IOException {
    Invocation design = Invocation.of("design", "--process", FILE, "--batches", 3);
    assertThat(design.result().lines())
        .hasSize(1 + 3 * 10)
        .startsWith("batch,time,glucose_feed,glutamine_feed");
    assertThat(design.err()).contains("trial-3: Tries", "expected to earn");
    Path plans = Files.writeString(folder.resolve("plans.csv"), design.out());
    Path past =
        Files.writeString(
            folder.resolve("past.csv"),
            Invocation.of(
                    "simulate",
                    "--process",
                    FILE,
                    "--feed",
                    plans,
                    "--vary-start",
                    "--sensor-noise",
                    "3%")
                .result());
    policy = folder.resolve("policy.json");
    Invocation.of("train", "--process", FILE, "--out", policy, past).result();
  }

  private static Invocation advise(String sheet, Object... flags) {
    Path file = folder.resolve("today.csv");
    Uncheck.run(() -> Files.writeString(file, sheet));
    return Invocation.of("advise", "--process", FILE, "--policy", policy, flags, file);
  }

  private static double glutamine(String sheet) {
    return advise(sheet, "--json").json().get("setpoints").get("glutamine_feed").number();
  }

  @Test
  void aBatchRunThroughASheetEarnsWhatItDoesThroughDecide() {
    var variation = new Variation(1, 1, 0, 0.04);
    var sheet = new StringBuilder(HEADER);
    SimulatedBatch bySheet =
        ClosedLoop.run(
            new Culture(PROCESS, variation, 3),
            (step, readings, previous) -> {
              sheet.append("r1," + 24 * step + "," + cells(readings) + ",");
              Node advice = advise(sheet + ",\n", "--json").json();
              assertThat(advice.get("time").number()).isEqualTo(24.0 * step);
              double[] doses =
                  PROCESS.actions().stream()
                      .mapToDouble(it -> advice.get("setpoints").get(it.name()).number())
                      .toArray();
              sheet.append(cells(doses) + "\n");
              return doses;
            });

    var decider = new Decider(PROCESS, NamedPolicy.read(policy, PROCESS), 1);
    SimulatedBatch byDecide =
        ClosedLoop.run(
            new Culture(PROCESS, variation, 3),
            (step, readings, previous) -> {
              var request =
                  new DecisionRequest(
                      "r1", 24.0 * step, NamedVectors.states(PROCESS, readings), Map.of());
              var setpoints = (Map<?, ?>) decider.answer(request).get("setpoints");
              return PROCESS.actions().stream()
                  .mapToDouble(it -> (Double) setpoints.get(it.name()))
                  .toArray();
            });

    assertThat(bySheet.reward()).isCloseTo(byDecide.reward(), within(1e-6));
    assertThat(bySheet.reward())
        .isGreaterThan(
            1.3 * ClosedLoop.run(new Culture(PROCESS, variation, 3), PROCESS.recipe()).reward());
  }

  @Test
  void itGoesByWhatWasReallyGiven() {
    String before = HEADER + DAY_0 + DAY_1;
    double due = glutamine(before + DAY_2 + ",\n");
    assertThat(due).isGreaterThan(0.005);
    assertThat(glutamine(before + DAY_2 + "0,0\n")).isEqualTo(due);
    assertThat(glutamine(before + DAY_2 + ",0.003\n")).isCloseTo(due - 0.003, within(1e-9));

    String unread = "r1,72,,,,,,,,,\n";
    assertThat(glutamine(before + DAY_2 + ",0.05\n" + unread))
        .isLessThan(glutamine(before + DAY_2 + ",0.01\n" + unread));
  }

  @Test
  void aSheetFromAnotherLocaleGetsTheSameAdvice() {
    String sheet = HEADER + DAY_0 + DAY_1 + DAY_2 + ",\n";
    assertThat(
            glutamine("\uFEFF" + sheet.replace(',', ';').replace('.', ',').replace("\n", "\r\n")))
        .isEqualTo(glutamine(sheet));
  }

  @Test
  void aWeakerFeedIsGivenInGreaterVolume() {
    String sheet = HEADER + DAY_0 + DAY_1 + DAY_2 + ",\n";
    String weak =
        sheet.replace("\n", ",50\n").replaceFirst(",50\n", ",glutamine_in_glutamine_feed\n");
    assertThat(glutamine(weak)).isCloseTo(2 * glutamine(sheet), within(1e-4));
  }

  @Test
  void itSaysWhatToGiveAndWhyAndWhichEntryLooksMistyped() {
    Path page = folder.resolve("today.html");
    String sheet =
        (HEADER + DAY_0 + DAY_1.replace(",67,", ",670,") + DAY_2 + ",\n").replace("r1", "<b>r1");
    assertThat(advise(sheet, "--report", page).result())
        .containsSubsequence(
            "glucose at hour 24, 670 mmol/L, looks mistyped",
            "Is it 67?",
            "mL) of glutamine_feed.",
            "the plan for this batch has",
            "At the harvest, at hour 240, antibody should be",
            "Ask again at hour 72.");
    assertThat(page).content().contains("<svg", "to check", "&lt;b&gt;r1").doesNotContain("<b>");
  }

  @Test
  void atTheHarvestNothingIsGiven() {
    Node advice = advise(HEADER + DAY_0 + "r1,241,0.2,60,1,30,4,70,1.1,,\n", "--json").json();
    assertThat(advice.get("setpoints").entries().values()).allMatch(dose -> dose.number() == 0);
    assertThat(advice.get("warnings").items()).isNotEmpty();
  }

  @Test
  void aSheetThatIsNotOneBatchIsRefused() {
    advise(HEADER + DAY_0 + DAY_0.replace("r1", "r2")).assertFails(2, "there are 2 batches");
    advise(HEADER).assertFails(2, "today.csv");
    advise(HEADER.replace("\n", ",sample\n") + DAY_0.replace("\n", ",20\n"))
        .assertFails(2, "line 2");
    advise(HEADER + DAY_0, "--report", folder.resolve("today.csv")).assertFails(2, "would replace");
  }

  private static String cells(double[] values) {
    return DoubleStream.of(values).mapToObj(String::valueOf).collect(Collectors.joining(","));
  }
}
