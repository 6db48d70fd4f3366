package org.feedpilot.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.feedpilot.cli.SandboxFixture.until;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Locator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("browser")
class OperatorsDayTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)> looks right";

  @TempDir Path folder;

  @Test
  void anOperatorRunsABatchFromAdviceToANewPolicy() throws IOException {
    String fault = "kind: dead, sensor: oil, at: 38, for: 16, batch: 1";
    try (var plant = new SandboxFixture(folder, Path.of("config/yarrowia.yaml"), fault);
        var screen = new BrowserFixture()) {
      plant.runTo(16);
      screen.page.navigate(plant.station.console().url());
      assertThat(screen.region("Control")).containsText("Advisory");
      assertThat(screen.region("Why this forecast")).containsText("made at 16.0");

      signIn(screen);
      acceptAdvice(plant, screen);
      goAutomatic(plant, screen);
      loseASensor(plant, screen);
      enterAnAssay(screen);
      feedByHand(plant, screen);
      screen.assertFitsNarrowScreens();
      goAutomatic(plant, screen);
      plant.runTo(140);
      lookBack(screen);
      promote(screen);
      readTheEvents(screen);
    }
  }

  private static void signIn(BrowserFixture screen) {
    screen.button("Sign in").click();
    screen.dialog().getByLabel("Token").fill(SandboxFixture.OPERATOR);
    screen.page.keyboard().press("Enter");
    assertThat(screen.page.locator("#session")).containsText("Ana <b>");
  }

  private static void acceptAdvice(SandboxFixture plant, BrowserFixture screen) {
    double advised =
        plant.status().batch().orElseThrow().decision().orElseThrow().recommended().values()[0];
    Assertions.assertThat(plant.reactor.snapshot().setpoints()[0]).isNotEqualTo(advised);
    screen.button("Accept advice").press("Enter");
    assertThat(screen.dialog()).containsText("as advised at 16.0");
    screen.confirm(MARKUP);
    until(() -> plant.reactor.snapshot().setpoints()[0] == advised);
  }

  private static void goAutomatic(SandboxFixture plant, BrowserFixture screen) {
    screen.button("Change mode").click();
    screen.dialog().getByLabel("Automatic").check();
    screen.confirm("the advice has been sound");
    assertThat(screen.region("Control")).containsText("Automatic");
    plant.runTo(plant.reactor.snapshot().hours() + 4);
    assertThat(screen.region("Why this setpoint"))
        .containsText(Pattern.compile("Nominal.*Guard.*Setpoint"));
  }

  private static void loseASensor(SandboxFixture plant, BrowserFixture screen) {
    plant.runTo(52);
    Locator alarm = screen.page.locator("[data-key='sensor:oil']");
    assertThat(screen.region("Condition")).containsText("alarm");
    alarm.getByText("Acknowledge").click();
    screen.confirm("the probe is being cleaned");
    assertThat(alarm).containsText("acknowledged");
    plant.runTo(60);
    assertThat(alarm).hasCount(0);
  }

  private static void enterAnAssay(BrowserFixture screen) {
    screen.button("Enter assay").click();
    screen.dialog().getByLabel("Variable").selectOption("oil");
    screen.dialog().getByLabel("Result").fill("12.5");
    screen.dialog().getByLabel("Sample time").fill("42");
    screen.confirm("drawn while the probe was out");
  }

  private static void feedByHand(SandboxFixture plant, BrowserFixture screen) {
    screen.button("Set feed").click();
    screen.dialog().getByLabel("feed, 0 to 0.02 L/h").fill("0.003");
    screen.confirm("foaming");
    assertThat(screen.region("Why this setpoint")).containsText("Operator");
    until(() -> plant.reactor.snapshot().setpoints()[0] == 0.003);
  }

  private static void lookBack(BrowserFixture screen) throws IOException {
    screen.follow("Batches");
    assertThat(screen.region("Batch to batch")).containsText(Pattern.compile("latest.?\\d"));
    assertThat(screen.region("Overlay")).containsText("BR1-test-001");
    Download csv =
        screen.page.waitForDownload(screen.button("Download BR1-test-001 as CSV")::click);
    Assertions.assertThat(Files.readAllLines(csv.path()))
        .hasSize(37)
        .startsWith("batch,time,biomass,citrate,oil,nitrogen,volume,feed");
    screen.assertFitsNarrowScreens();
  }

  private static void promote(BrowserFixture screen) {
    screen.follow("Policies");
    screen.button("Refit now").click();
    screen.confirm("learn from today's batch");
    Locator newest = screen.region("Policies").locator("tbody tr").first();
    assertThat(newest).containsText("Candidate");
    assertThat(newest).containsText("Expected gain over the recipe");
    assertThat(screen.region("Expected gain")).containsText("90%");
    assertThat(screen.region("Planned batch").locator("canvas").first()).isVisible();
    screen.assertFitsNarrowScreens();

    newest.getByText("Promote").click();
    screen.confirm("it has seen this plant");
    assertThat(newest).containsText("Active");
    assertThat(screen.button("Roll back")).isEnabled();
  }

  private static void readTheEvents(BrowserFixture screen) {
    screen.follow("Events");
    assertThat(screen.region("Events")).containsText("Promoted");
    assertThat(screen.region("Events")).containsText("Entered an assay: oil 12.5 at 42 h");
    assertThat(screen.region("Events")).containsText("Ana <b>: " + MARKUP);
    assertThat(screen.region("Events").locator("img")).hasCount(0);
    screen.assertFitsNarrowScreens();
  }

  @Test
  void aViewerWatchesAProcessOfSeveralStagesUntilTheAgentStops() {
    try (var plant = new SandboxFixture(folder, Path.of("config/integrated.yaml"));
        var screen = new BrowserFixture()) {
      var process = plant.reactor.process();
      plant.runTo(process.grid().time(process.grid().steps() - 1));
      screen.page.navigate(plant.station.console().url() + "#token=" + SandboxFixture.VIEWER);
      assertThat(screen.region("Batch"))
          .containsText(process.stages().get(process.stages().size() - 1).name());
      assertThat(screen.region("Setpoints").locator("canvas")).hasCount(process.actions().size());
      assertThat(screen.region("States").locator("canvas")).hasCount(process.states().size());
      assertThat(screen.region("Why this forecast")).isVisible();
      assertThat(screen.button("Change mode")).isDisabled();
      Assertions.assertThat(screen.page.url()).doesNotContain(SandboxFixture.VIEWER);
      screen.assertFitsNarrowScreens();
      Assertions.assertThat(screen.errors).isEmpty();

      plant.station.close();
      assertThat(screen.page.locator("#banner")).containsText("No contact with the agent");
      assertThat(screen.page.locator("#session")).containsText("Not live");
      assertThat(screen.page.locator("main")).hasAttribute("inert", "");
      screen.errors.removeIf(error -> error.contains("net::ERR_"));
    }
  }
}
