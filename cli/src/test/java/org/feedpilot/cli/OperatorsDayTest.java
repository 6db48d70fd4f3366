package org.feedpilot.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.feedpilot.cli.SandboxFixture.until;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.assertions.LocatorAssertions.ContainsTextOptions;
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
        var browser = new BrowserFixture()) {
      plant.runTo(16);
      browser.page.navigate(plant.application.console().url());
      assertThat(browser.region("Control")).containsText("Advisory");
      assertThat(browser.region("Why this forecast")).containsText("made at 16.0");

      signIn(browser);
      acceptAdvice(plant, browser);
      goAutomatic(plant, browser);
      failASensor(plant, browser);
      enterAnAssay(browser);
      feedByHand(plant, browser);
      browser.assertFitsNarrowScreens();
      goAutomatic(plant, browser);
      plant.runTo(140);
      reviewBatches(browser);
      promote(browser);
      readTheEvents(browser);
    }
  }

  private static void signIn(BrowserFixture browser) {
    browser.button("Sign in").click();
    browser.dialog().getByLabel("Token").fill(SandboxFixture.OPERATOR);
    browser.page.keyboard().press("Enter");
    assertThat(browser.page.locator("#session")).containsText("Ana <b>");
  }

  private static void acceptAdvice(SandboxFixture plant, BrowserFixture browser) {
    double advised =
        plant.status().batch().orElseThrow().decision().orElseThrow().recommended().values()[0];
    Assertions.assertThat(plant.reactor.snapshot().setpoints()[0]).isNotEqualTo(advised);
    assertThat(browser.region("Feed")).containsText("Set by the plant");
    assertThat(browser.region("Advice")).containsText("New advice");
    browser.review("advisory");
    browser.button("Accept advice").press("Enter");
    assertThat(browser.dialog()).containsText("as advised at 16.0");
    browser.confirm(MARKUP);
    until(() -> plant.reactor.snapshot().setpoints()[0] == advised);
    assertThat(browser.region("Feed")).containsText("Set by Ana <b>");
    assertThat(browser.region("Control")).containsText("Accepted advice stands");
    assertThat(browser.region("Advice")).hasCount(0);
  }

  private static void goAutomatic(SandboxFixture plant, BrowserFixture browser) {
    browser.button("Change mode").click();
    browser.dialog().getByLabel("Automatic").check();
    browser.confirm("the advice has been sound");
    assertThat(browser.region("Control")).containsText("Automatic");
    plant.runTo(plant.reactor.snapshot().hours() + 4);
    assertThat(browser.region("Why this setpoint"))
        .containsText(Pattern.compile("Plan.*Guard.*Setpoint"));
  }

  private static void failASensor(SandboxFixture plant, BrowserFixture browser) {
    plant.runTo(52);
    Locator alarm = browser.page.locator("[data-key='sensor:oil']");
    assertThat(browser.region("Condition")).containsText("alarm");
    Assertions.assertThat(browser.showsColour()).isTrue();
    browser.review("alarm");
    alarm.getByText("Acknowledge").click();
    browser.confirm("the probe is being cleaned");
    assertThat(alarm).containsText("acknowledged");
    plant.runTo(60);
    assertThat(alarm).hasCount(0);
    assertThat(browser.region("States")).containsText("Good past batches");
    browser.review("automatic");
  }

  private static void enterAnAssay(BrowserFixture browser) {
    browser.button("Enter assay").click();
    browser.dialog().getByLabel("Variable").selectOption("oil");
    browser.dialog().getByLabel("Result").fill("12.5");
    browser.dialog().getByLabel("Sample time").fill("42");
    browser.confirm("drawn while the probe was out");
  }

  private static void feedByHand(SandboxFixture plant, BrowserFixture browser) {
    browser.button("Set feed").click();
    browser.dialog().getByLabel("feed, 0 to 0.02 L/h").fill("0.003");
    browser.confirm("foaming");
    assertThat(browser.region("Why this setpoint")).containsText("Operator");
    until(() -> plant.reactor.snapshot().setpoints()[0] == 0.003);
  }

  private static void reviewBatches(BrowserFixture browser) throws IOException {
    browser.follow("Batches");
    assertThat(browser.region("Batch to batch")).containsText(Pattern.compile("latest.?\\d"));
    assertThat(browser.region("Overlay")).containsText("BR1-test-001");
    Download measured =
        browser.page.waitForDownload(browser.button("Download BR1-test-001 as CSV")::click);
    Assertions.assertThat(Files.readAllLines(measured.path()))
        .anyMatch(line -> line.startsWith("BR1-test-001,42,,,,12.5,"));
    browser.assertFitsNarrowScreens();
    browser.review("batches");

    browser.follow("BR1-test-001");
    Download csv =
        browser.page.waitForDownload(
            browser.button("Download resampled to the decision times")::click);
    Assertions.assertThat(Files.readAllLines(csv.path()))
        .hasSize(37)
        .startsWith("batch,time,biomass,citrate,oil,nitrogen,volume,feed");
  }

  private static void promote(BrowserFixture browser) {
    browser.follow("Policies");
    browser.button("Refit now").click();
    browser.confirm("learn from today's batch");
    Locator newest = browser.region("Policies").locator("tbody tr").first();
    // The trainer runs at low priority, so a busy machine can delay it by minutes.
    assertThat(newest)
        .containsText("Candidate", new ContainsTextOptions().setTimeout(5 * 60 * 1000));
    assertThat(newest).containsText("Expected gain over the recipe");
    assertThat(browser.region("Expected gain")).containsText("Likely");
    assertThat(browser.region("Planned batch").locator("canvas").first()).isVisible();
    browser.assertFitsNarrowScreens();

    browser.review("policies");
    newest.getByText("Promote").click();
    browser.confirm("it has seen this plant");
    assertThat(newest).containsText("Active");
    assertThat(browser.button("Roll back")).isEnabled();
  }

  private static void readTheEvents(BrowserFixture browser) {
    browser.follow("Events");
    assertThat(browser.region("Events")).containsText("Promoted");
    assertThat(browser.region("Events")).containsText("Entered an assay: oil 12.5 at 42 h");
    assertThat(browser.region("Events")).containsText("Ana <b>: " + MARKUP);
    assertThat(browser.region("Events").locator("img")).hasCount(0);
    browser.assertFitsNarrowScreens();
  }

  @Test
  void aViewerWatchesAProcessOfSeveralStagesUntilTheAgentStops() {
    try (var plant = new SandboxFixture(folder, Path.of("config/integrated.yaml"));
        var browser = new BrowserFixture()) {
      var process = plant.reactor.process();
      plant.runTo(process.grid().time(process.grid().steps() - 1));
      browser.page.navigate(plant.application.console().url() + "#token=" + SandboxFixture.VIEWER);
      assertThat(browser.region("Batch"))
          .containsText(process.stages().get(process.stages().size() - 1).name());
      assertThat(browser.region("Setpoints").locator("canvas")).hasCount(process.actions().size());
      assertThat(browser.region("States").locator("canvas")).hasCount(process.states().size());
      assertThat(browser.region("Why this forecast")).isVisible();
      assertThat(browser.button("Change mode")).isDisabled();
      browser.review("stages");
      Assertions.assertThat(browser.page.url()).doesNotContain(SandboxFixture.VIEWER);
      browser.assertFitsNarrowScreens();
      Assertions.assertThat(browser.errors).isEmpty();

      plant.application.close();
      assertThat(browser.page.locator("#banner")).containsText("No contact with the agent");
      assertThat(browser.page.locator("#session")).containsText("Not live");
      assertThat(browser.page.locator("main")).hasAttribute("inert", "");
      browser.errors.removeIf(error -> error.contains("net::ERR_"));
    }
  }
}
