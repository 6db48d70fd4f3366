package org.feedpilot.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.feedpilot.cli.SandboxFixture.until;

import com.microsoft.playwright.Locator;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Many readings and many reactors. It prints how long they take to draw, and asserts no time. */
@Tag("browser")
class CrowdedConsoleTest {
  private static final Bioprocess PROCESS = ProcessFile.read(Path.of("config/yarrowia.yaml"));
  private static final int FRAMES = 20_000;

  /** From a change of address to the frame that shows what the selector names, in milliseconds. */
  private static final String TIME_TO_DRAW =
      """
      async ([address, selector]) => {
        const began = performance.now();
        location.hash = address;
        const drawn = () => [...document.querySelectorAll(selector)].some(it => !(it.dataset.points < 1000));
        do await new Promise(requestAnimationFrame); while (!drawn());
        await new Promise(requestAnimationFrame);
        return Math.round(performance.now() - began);
      }
      """;

  @TempDir Path store;
  private final InMemoryLink link = new InMemoryLink(command -> {});

  @Test
  void aBatchOfAHundredThousandReadingsIsDrawnThinned() {
    try (var application = application(2)) {
      record(application);
    }
    // A new agent has nothing of the batch in its console's memory.
    try (var application = application(2);
        var browser = new BrowserFixture()) {
      browser.page.navigate(application.console().url());
      List<Object> millis = new ArrayList<>();
      for (int visit = 0; visit < 4; visit++) {
        assertThat(browser.region("Reactors")).containsText("r0");
        millis.add(browser.page.evaluate(TIME_TO_DRAW, List.of("#/r0/", ".chart[data-points]")));
        String points =
            browser.region("States").locator(".chart").first().getAttribute("data-points");
        Assertions.assertThat(Integer.parseInt(points)).isBetween(1000, 1500);
        browser.follow("Overview");
      }
      System.out.println("100,000 readings, first visit and three more, ms: " + millis);
    }
  }

  private void record(AgentApplication application) {
    var culture = new Culture(PROCESS, new Variation(0, 0, 0, 0), 1);
    var noise = new SplittableRandom(1);
    var reactor = application.agent().reactors().get(0);
    for (int i = 0; i < FRAMES; i++) {
      double hours = 139.0 * i / FRAMES;
      if (i % 50 == 0) {
        culture.advance(hours, PROCESS.recipe(PROCESS.grid().stepAt(hours)));
      }
      List<Signal> frame = new ArrayList<>();
      for (int s = 0; s < PROCESS.states().size(); s++) {
        if (PROCESS.states().get(s).measured()) {
          frame.add(
              Signal.Reading.of(
                  PROCESS.states().get(s).name(),
                  culture.truth()[s] * noise.nextGaussian(1, 0.04)));
        }
      }
      frame.add(new Signal.BatchStatus("dense", BatchState.RUNNING, hours));
      link.deliver("r0", frame);
      if (i % 1000 == 999) {
        until(
            () ->
                reactor.snapshot().status().batch().filter(it -> it.hours() == hours).isPresent());
      }
    }
    JournalReader history = application.agent().history();
    until(
        () ->
            history
                .latest("r0")
                .map(history::trend)
                .filter(it -> it.readings().get(0).size() == FRAMES)
                .isPresent());
    Assertions.assertThat(reactor.snapshot().readings()).isEqualTo(100_000);
  }

  @Test
  void amongAThousandReactorsTheOneInAlarmComesFirstAndAnyCanBeFound() {
    try (var application = application(1000);
        var browser = new BrowserFixture()) {
      for (int i = 0; i < 1000; i++) {
        link.deliver(
            "r" + i,
            List.of(
                i == 777 ? new Signal.LinkDown("plant", "unplugged") : new Signal.LinkUp("plant")));
      }
      browser.page.navigate(application.console().url() + "#/r1/events");
      assertThat(browser.region("Events")).isVisible();
      Object millis = browser.page.evaluate(TIME_TO_DRAW, List.of("#/", "tr[data-key]"));
      System.out.printf(Locale.ROOT, "The overview of 1,000 reactors, ms: %s%n", millis);

      Locator rows = browser.region("Reactors").locator("tbody tr");
      assertThat(rows).hasCount(50);
      assertThat(rows.first()).containsText("unplugged");
      browser.button("Next").click();
      assertThat(browser.region("Reactors")).containsText("Page 2 of 20");
      browser.assertFitsNarrowScreens();
      browser.page.getByLabel("Find a reactor").fill("r999");
      assertThat(rows).hasCount(1);
      browser.follow("r999");
      assertThat(browser.region("Batch")).containsText("None");
    }
  }

  private AgentApplication application(int reactors) {
    var settings = ControllerSettings.parse("{sensors: {silence_seconds: 3600}}", PROCESS);
    List<ReactorConfig> configs =
        IntStream.range(0, reactors)
            .mapToObj(
                i ->
                    new ReactorConfig(
                        "r" + i,
                        PROCESS,
                        Optional.empty(),
                        Mode.ADVISORY,
                        false,
                        settings,
                        List.of("plant"),
                        Optional.empty()))
            .toList();
    Optional<Node> console = Optional.of(Node.parse("port: 0", "console"));
    var file =
        new AgentFile(
            store, store, Map.of("plant", link), configs, console, Optional.empty(), "c0");
    var application = new AgentApplication(file, new PrintWriter(Writer.nullWriter()));
    application.agent().connect();
    return application;
  }
}
