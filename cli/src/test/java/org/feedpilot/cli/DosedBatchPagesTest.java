package org.feedpilot.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.feedpilot.cli.SandboxFixture.until;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A culture that is sampled and dosed once a day, on a phone and by keyboard. */
@Tag("browser")
class DosedBatchPagesTest {
  private static final Path FILE = Path.of("config/antibody-daily.yaml").toAbsolutePath();
  private static final Bioprocess PROCESS = ProcessFile.read(FILE);
  private static final Variation VARIATION = new Variation(1, 0, 0, 0.02);
  private static final String BATCH = "<b>Run 7";

  @TempDir Path folder;
  private final Culture culture = new Culture(PROCESS, VARIATION, 7);
  private BrowserFixture browser;
  private Reactor reactor;

  @Test
  void anOperatorRunsADayOfABatchByHand() throws IOException {
    try (var application = byHand();
        var opened = new BrowserFixture()) {
      browser = opened;
      reactor = application.agent().reactors().get(0);
      browser.resize(BrowserFixture.PHONE);
      browser.page.navigate(application.console().signInLink("ana"));
      start();
      for (int day = 0; day < 4; day++) {
        passDay(day);
      }
      sample();
      dose();
      mendTheRecord();
      end();
    }
  }

  private AgentApplication byHand() {
    Documents.write(
        folder.resolve("past.csv"),
        BatchTable.text(PROCESS, ExploratoryFeeds.batches(PROCESS, VARIATION, 6, 1)));
    PolicyFile.write(
        folder.resolve("policy.json"),
        Training.train(
            PROCESS, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE));
    String text =
        """
        format: 1
        store: store
        reactors: {Flask: {process: %s, policy: policy.json}}
        refit: {past: [past.csv], after_batch: false}
        console: {port: 0}
        """
            .formatted(Json.line(FILE.toString()));
    return connected(AgentFile.parse(text, "agent.yaml", folder));
  }

  private static AgentApplication connected(AgentFile file) {
    var application = new AgentApplication(file, new PrintWriter(Writer.nullWriter()));
    application.agent().connect();
    return application;
  }

  private void start() {
    assertThat(browser.region("Advice")).containsText("No batch is under way");
    browser.review("hand-vacant");
    browser.press(browser.button("Start batch"));
    browser.page.keyboard().type(BATCH + "\n");
    assertThat(browser.region("Batch")).containsText(BATCH);
    assertThat(browser.region("Control")).containsText("By hand");
  }

  /** An earlier day, without the browser. */
  private void passDay(int day) {
    double hours = 24.0 * day;
    order(new Order.Sample(hours, assays()));
    double[] doses =
        batch().doses().stream().mapToDouble(dose -> Numbers.round(dose.due(), 3)).toArray();
    order(new Order.Give(hours, NamedVectors.actions(PROCESS, doses)));
    culture.jump(new Jump(0.02, doses));
    culture.advance(hours + 24, new double[2]);
    order(new Order.SetClock(hours + 24));
  }

  private Map<String, Double> assays() {
    double[] values =
        Arrays.stream(culture.read()).map(it -> Numbers.round(Math.max(0, it), 3)).toArray();
    return NamedVectors.states(PROCESS, values);
  }

  private void sample() {
    assertThat(browser.region("Batch")).containsText("96.");
    assertThat(browser.region("Advice")).containsText("enter a sample first");
    browser.press(browser.button("Enter sample"));
    Map<String, Double> assays = assays();
    for (var assay : assays.entrySet()) {
      boolean mistyped = assay.getKey().equals("glucose");
      browser.page.keyboard().type(Numbers.text(mistyped ? 900 : assay.getValue()));
      browser.page.keyboard().press("Tab");
    }
    browser.page.keyboard().press("Enter");
    assertThat(browser.dialog().getByRole(AriaRole.ALERT)).containsText("glucose");
    assertThat(browser.dialog().getByLabel("Verified")).isVisible();
    Assertions.assertThat(browser.errors.remove(0)).contains("409");
    browser.review("hand-sample");
    browser.dialog().getByLabel("glucose").fill(Numbers.text(assays.get("glucose")));
    browser.confirm("the morning's sample");

    assertThat(browser.region("Advice")).containsText("from the sample at 96.");
    Assertions.assertThat(batch().assays().at(batch().log().samples().times()[4])).hasSize(7);
  }

  private void dose() {
    assertThat(browser.region("Advice")).containsText("New advice");
    assertThat(browser.region("Forecast harvest")).containsText("Likely");
    assertThat(browser.region("States")).containsText("Good past batches");
    assertThat(browser.region("Batch")).containsText("Next decision at 120.0");
    browser.page.evaluate("scrollTo(0, 0)");
    assertThat(browser.region("Feed")).isInViewport();
    assertThat(browser.button("Confirm dose")).isInViewport();
    assertThat(browser.page).hasTitle(Pattern.compile("^● Flask"));
    Assertions.assertThat(browser.showsColour()).isFalse();

    browser.review("hand-live");

    double before = batch().fed()[1];
    browser.press(browser.button("Confirm dose"));
    browser.review("hand-confirm");
    browser.dialog().getByLabel("glutamine_feed").fill("0.0125");
    browser.confirm("the pipette's nearest mark");
    assertThat(browser.region("Advice")).containsText("Nothing to give now");
    assertThat(browser.region("Feed"))
        .containsText(Pattern.compile("glutamine_feed0.0125.LGiven at 96...h by an operator"));
    Assertions.assertThat(batch().fed()[1]).isCloseTo(before + 0.0125, Assertions.within(1e-9));
  }

  private void mendTheRecord() {
    browser.follow("Record");
    Locator rows = browser.region("Record of " + BATCH).locator("tbody tr");
    browser.press(browser.button("Enter addition"));
    browser.page.keyboard().type("antifoam");
    browser.page.keyboard().press("Tab");
    browser.page.keyboard().type("0.001");
    browser.confirm("foam");
    assertThat(rows.first()).containsText("antifoam0.001");
    browser.review("hand-record");

    browser.press(entryButton("Correct glutamine_feed at 96."));
    browser.dialog().getByLabel("glutamine_feed").fill("0.012");
    browser.confirm("misread");
    browser.press(entryButton("Correct sample at 96."));
    browser.dialog().getByLabel("Drawn at").fill("95.5");
    browser.confirm("it was drawn earlier");
    browser.press(entryButton("Void sample at 95."));
    browser.dialog().getByRole(AriaRole.COMBOBOX).selectOption("3");
    browser.confirm("the lactate electrode had drifted");
    browser.press(entryButton("Void antifoam at 96."));
    browser.confirm("that was the other flask");

    assertThat(browser.region("Record of " + BATCH)).not().containsText("antifoam");
    Assertions.assertThat(batch().log().amounts(1).values()).endsWith(0.012);
    Assertions.assertThat(batch().assays().at(95.5))
        .map(Assays.Result::state)
        .containsExactlyInAnyOrder(0, 1, 2, 4, 5, 6);
  }

  /** The batch clock runs on meanwhile, so the hour's decimal is left open. */
  private Locator entryButton(String start) {
    return browser.page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(start));
  }

  private void end() throws IOException {
    Path download =
        browser
            .page
            .waitForDownload(() -> browser.press(browser.button("Download as measured")))
            .path();
    Batch read =
        BatchFiles.read(
                PROCESS, List.of(Files.copy(download, folder.resolve("run.csv"))), note -> {})
            .get(0);
    Assertions.assertThat(read.states().get(0).times()).containsExactly(0, 24, 48, 72, 95.5);
    Assertions.assertThat(read.given(1, 0, 100))
        .isCloseTo(batch().fed()[1], Assertions.within(1e-9));

    browser.follow("Live");
    browser.press(browser.button("End batch"));
    browser.page.keyboard().press("Space");
    browser.confirm("harvested early");
    assertThat(browser.region("Batch")).containsText("complete");
    assertThat(browser.button("Start batch")).isVisible();
    browser.follow("Batches");
    assertThat(browser.region("Overlay")).containsText(BATCH);
    browser.review("hand-batches");
    browser.follow("Events");
    assertThat(browser.region("Events")).containsText("ana: that was the other flask");
    browser.review("hand-events");
  }

  private void order(Order order) {
    reactor.order("ana", "routine", order).join();
  }

  private ControllerStatus.Batch batch() {
    return reactor.snapshot().status().batch().orElseThrow();
  }

  @Test
  void aRateThatIsSetByHandIsConfirmedAndAShotOfItIsAdded() {
    String text =
        "{format: 1, store: store, reactors: {Jar: {process: %s}}, console: {port: 0}}"
            .formatted(Json.line(Path.of("config/yarrowia.yaml").toAbsolutePath().toString()));
    try (var application = connected(AgentFile.parse(text, "agent.yaml", folder));
        var opened = new BrowserFixture()) {
      browser = opened;
      reactor = application.agent().reactors().get(0);
      order(new Order.Start("b1", 0));
      order(new Order.SetClock(24));
      browser.page.navigate(application.console().signInLink("ana"));
      browser.press(browser.button("Confirm feed"));
      browser.dialog().getByLabel("feed (L/h)").fill("0.004");
      browser.confirm("the pump's nearest setting");
      assertThat(browser.region("Feed")).containsText(Pattern.compile("0.00400.L/hSet by "));

      browser.follow("Record");
      browser.press(browser.button("Enter addition"));
      browser.dialog().getByLabel("Amount").fill("0.01");
      browser.confirm("the line was blocked");
      browser.press(entryButton("Correct feed at 24.").first());
      browser.dialog().getByLabel("feed (L)").fill("0.02");
      browser.confirm("weighed again");
      assertThat(browser.region("Record of b1"))
          .containsText(Pattern.compile("Additionfeed0.02.L.*Rate setfeed0.004"));
      browser.review("rate-record");
      Assertions.assertThat(batch().log().amounts(0).values()).containsExactly(0.02);
    }
  }

  @Test
  void aPumpedDoseShowsItsProgressAndAPlantWithNoWatchdogSaysSo() {
    var link = new InMemoryLink(command -> {});
    var settings =
        ControllerSettings.parse(
            "{dose_rates: {glucose_feed: 0.1, glutamine_feed: 0.1}, sensors: {silence_seconds: 3600}}",
            PROCESS);
    var unwatched = new PlantFeatures(true, true, /* hasWatchdog= */ false);
    List<ReactorConfig> reactors =
        Stream.of("BR1", "BR2", "BR3")
            .map(
                name ->
                    new ReactorConfig(
                        name,
                        PROCESS,
                        Optional.empty(),
                        Mode.ADVISORY,
                        false,
                        settings,
                        List.of("plant"),
                        Optional.empty(),
                        unwatched))
            .toList();
    Optional<Node> console = Optional.of(Node.parse("port: 0", "console"));
    var file =
        new AgentFile(
            folder, folder, Map.of("plant", link), reactors, console, Optional.empty(), "c0");
    try (var application = connected(file);
        var opened = new BrowserFixture()) {
      browser = opened;
      reactor = application.agent().reactors().get(1);
      link.deliver("BR2", frame(0, 0));
      link.deliver("BR3", List.of(new Signal.LinkUp("plant")));
      browser.page.navigate(application.console().signInLink("ana"));
      Locator first = browser.region("Reactors").locator("tbody tr").first();
      assertThat(first)
          .containsText(
              Pattern.compile("BR2.*New adviceglucose_feed 0.0120.*Next decision at 24.0"));
      browser.review("overview");

      browser.follow("BR2");
      assertThat(browser.region("No watchdog")).containsText("the vessel can overflow");
      browser.press(browser.button("Accept advice"));
      browser.confirm("as the recipe says");
      link.deliver("BR2", frame(0, 0.1));
      link.deliver("BR2", frame(0.03, 0.1));
      until(() -> batch().hours() > 0);
      assertThat(browser.region("Pumping glucose_feed"))
          .containsText(Pattern.compile("0.0\\d+ of 0.0120"));
      browser.review("pumping");
    }
  }

  private static List<Signal> frame(double hours, double pumps) {
    return List.of(
        new Signal.LinkUp("plant"),
        Signal.Reading.of("volume", 1 + 2 * pumps * hours),
        new Signal.ReadBack("glucose_feed", pumps),
        new Signal.ReadBack("glutamine_feed", pumps),
        new Signal.BatchStatus("b1", Signal.BatchState.RUNNING, hours));
  }
}
