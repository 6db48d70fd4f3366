package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on batches with their own conditions and dose times, and on hours that cost. */
@Tag("slow")
class OwnConditionsTest {
  private static final String PROCESS =
      """
      format: 2
      name: dosed
      time: {step: 4, end: 24}
      states:
        cells:  {unit: g/L, start: 1, spread: 2%, noise: 1%}
        sugar:  {unit: g/L, start: 5, spread: 2%, noise: 1%}
        volume: {unit: L, start: 1, spread: 0, noise: 0.2%}
      actions:
        bolus: {unit: L, dose: true, min: 0.01, max: 0.2, recipe: 0.03}
      vessel: {volume: volume, capacity: 2, feeds: [bolus], sample: 0.02}
      reward: cells * volume - 10 * total(bolus)
      balance:
        cells: cells
        feeds: {bolus: {sugar: 200}}
      kinetics:
        remainder: 0
        constants: {K: 1}
        inputs: {induced: {times: [0, 10], values: [0.2, 1]}}
        parameters:
          mu_max: {value: 0.15, spread: 2%}
          yield: 0.5
        rates:
          mu: induced * mu_max * sugar / (K + sugar + sugar^2 / 40)
        derivatives:
          cells: mu * cells
          sugar: -mu * cells / yield
          volume: 0
      """;
  private static final String HEADER = "time,cells,sugar,volume,bolus,induced\n";

  @TempDir static Path folder;
  private static Path process;
  private static Path policy;

  @BeforeAll
  static void train() throws IOException {
    process = write("process.yaml", PROCESS);
    policy = folder.resolve("policy.json");
    Invocation.of("train", "--process", process, "--out", policy).result();
  }

  private static Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static Invocation run(String command, String sheet, Object... flags) throws IOException {
    return Invocation.of(
        command, "--process", process, "--policy", policy, flags, write("sheet.csv", sheet));
  }

  @Test
  void anInductionThatIsStillToComeIsExpected() throws IOException {
    String sheet = HEADER + "0,1,5,1,0.03,0.2\n4,1.1,10.5,1.01,,0.2\n";
    String unstated = sheet.replace(",induced", "").replace(",0.2\n", "\n");

    for (String command : List.of("advise", "explain")) {
      assertThat(run(command, sheet, "--json").json().get("harvest").get("mean").number())
          .isCloseTo(
              run(command, unstated, "--json").json().get("harvest").get("mean").number(),
              within(1e-3));
    }
    assertThat(run("advise", sheet).result()).doesNotContain("planned for");
  }

  @Test
  void aLateInductionIsPointedOut() throws IOException {
    assertThat(run("advise", HEADER + "0,1,5,1,0.03,0.2\n14,,,,,1\n16,1.7,8,1.01,,\n").result())
        .contains("induced is not the one that the policy was planned for");
  }

  @Test
  void asFedADoseJustBeforeADecisionTimeIsGivenThen() throws IOException {
    String sheet = HEADER + "0,1,5,1,0.03,\n7.9,,,,0.1,\n";

    Node forecast = run("explain", sheet, "--as-fed", "--at", 0, "--json").json();

    assertThat(forecast.get("actions").get("bolus").numbers(6))
        .containsExactly(0.03, 0, 0.1, 0, 0, 0);
  }

  @Test
  void aSimulatedTableKeepsItsConditionsAndTheTimesOfItsDoses() throws IOException {
    Path table = write("feeds.csv", "time,bolus,sugar_in_bolus,induced\n7.5,0.04,100,\n0,,,0\n");

    // Nothing grows. Two samples leave 0.96 L at 5 g/L, and the dose brings 4 g.
    assertThat(Invocation.of("simulate", "--process", process, "--feed", table).result().lines())
        .startsWith("batch,time,cells,sugar,volume,bolus,induced,sugar_in_bolus")
        .contains("feeds,7.5,,,,0.04,,", "feeds,8,0.96,8.8,1,,,");
  }

  @Test
  void onceGoingOnNoLongerPaysTheOrderIsToHarvest() throws IOException {
    Path dear = write("dear.yaml", PROCESS.replace("end: 24", "end: 24, cost: 10"));
    Path early = folder.resolve("early.json");
    Invocation.of("train", "--process", dear, "--out", early).result();
    Path sheet = write("late.csv", HEADER + "0,1,5,1,,\n8,1.2,4.6,0.98,,\n");

    assertThat(Invocation.of("advise", "--process", dear, "--policy", early, sheet).result())
        .contains("Now\n  Harvest now.");
  }
}
