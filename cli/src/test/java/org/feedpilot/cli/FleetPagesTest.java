package org.feedpilot.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.options.AriaRole;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.kafka.KafkaPlantServer;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two members' consoles in a browser. */
@Tag("browser")
class FleetPagesTest {
  @TempDir Path folder;

  private AgentApplication start(String member, String servers) {
    var text =
        new StringBuilder(
            "format: 1\nstore: %s\nconsole: {port: 0}\nconnections: {site: {kafka: {servers: '%s', fleet: site, member: %1$s}}}\nreactors:\n"
                .formatted(member, servers));
    for (String reactor : PlantSettings.names(6)) {
      text.append(
          "  %s: {process: '%s', mode: automatic, resume: true, links: {site: {}}}%n"
              .formatted(reactor, Path.of("config/yarrowia.yaml").toAbsolutePath()));
    }
    var application =
        new AgentApplication(
            AgentFile.parse(text.toString(), member, folder), new PrintWriter(new StringWriter()));
    application.agent().connect();
    return application;
  }

  @Test
  void anyConsoleSaysWhereAReactorRunsAndLeadsThere() throws Exception {
    var pace = new Pace(600, false, 4, Duration.ZERO);
    var settings =
        new PlantSettings(
            ProcessFile.read(Path.of("config/yarrowia.yaml")),
            new Variation(0, 0, 0, 0.02),
            1,
            "t",
            6,
            1,
            pace,
            Watchdog.DEFAULT,
            List.of());
    try (var broker = new LocalBroker(0);
        var browser = new BrowserFixture();
        var plant = new Plant(settings);
        var north = start("north", broker.await())) {
      browser.page.navigate(north.console().url());
      assertThat(browser.page.getByRole(AriaRole.ALERT))
          .containsText("The cluster has no topic feedpilot.fleet");
      browser.review("fleet-cut-off");

      try (var unused = new KafkaPlantServer(plant, broker.await(), "feedpilot");
          var south = start("south", broker.await())) {
        plant.start();
        await()
            .atMost(CliProcess.TIMEOUT)
            .until(() -> Stream.of(north, south).allMatch(it -> !it.agent().reactors().isEmpty()));
        String away = south.agent().reactors().get(0).name();
        assertThat(browser.region("Reactors").locator("[data-key=" + away + "]"))
            .containsText("south");
        assertThat(browser.region("Reactors")).containsText("so far");
        assertThat(browser.region("Fleet site")).containsText("south");
        browser.review("fleet-overview");

        browser.follow(away);
        assertThat(browser.region("Runs elsewhere")).containsText(away + " runs on south.");
        browser.review("fleet-elsewhere");
        browser.follow("Events");
        assertThat(browser.page.getByRole(AriaRole.MAIN))
            .containsText("Member south took the reactor over");
        browser.follow("Live");
        browser.follow("Open its console");
        assertThat(browser.region("Control")).containsText("Automatic");
        assertThat(browser.page).hasURL(south.console().url() + "#/" + away + "/");
        browser.page.navigate("about:blank");
      }
    }
  }
}
