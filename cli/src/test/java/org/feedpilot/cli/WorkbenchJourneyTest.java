package org.feedpilot.cli;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.Gson;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.Assertions;
import org.feedpilot.engine.document.Numbers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a folder of untidy spreadsheets to a first dose, by the pages alone. */
@Tag("browser")
class WorkbenchJourneyTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  private static final String DROP =
"""
name => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File(['a,b'], name));
  document.querySelector('.drop').dispatchEvent(new DragEvent('drop', { dataTransfer }));
}
""";

  @TempDir Path home;

  @Test
  void anEngineerGoesFromSpreadsheetsToAFirstDose() throws IOException {
    Path sheets = UntidyLab.write(home.resolve("lab"));
    Path odd = sheets.resolve("run 4.csv");
    Files.writeString(odd, Files.readString(odd).replace("Notes", MARKUP));
    try (var program =
            CliProcess.feedpilot(home, "workbench", "--port=0", home.resolve("flasks").toString());
        var browser = new BrowserFixture()) {
      List<String> requested = new ArrayList<>();
      browser.page.onRequest(request -> requested.add(request.url()));
      browser.page.navigate(program.awaitOutput("http://\\S+#token=\\S{29}"));
      addFiles(browser, sheets);
      correctAColumn(browser);
      describeTheCulture(browser);
      train(browser);
      tryAnotherFeedAndPrice(browser);
      planTheNextBatches(browser);
      watchTheTwin(browser);
      giveAFirstDose(browser);
      Assertions.assertThat(requested).allMatch(url -> url.matches("(blob:)?http://127.0.0.1:.*"));
    }
  }

  @Test
  void aDroppedFolderIsTakenWithItsOwnFolders() throws IOException {
    Path lab = Files.createDirectories(home.resolve("lab/week 1")).getParent();
    Files.write(lab.resolve("week 1/trial.xlsx"), UntidyLab.workbook());
    Files.writeString(lab.resolve("run 5.csv"), UntidyLab.sheet(0));
    Path folder = home.resolve("flasks");
    try (var program = CliProcess.feedpilot(home, "workbench", "--port=0", folder.toString());
        var browser = new BrowserFixture()) {
      browser.page.navigate(program.awaitOutput("http://\\S+#token=\\S{29}"));
      drop(browser, lab);
      assertThat(browser.region("2 files")).containsText("batches/lab/run 5.csv");
      Assertions.assertThat(folder.resolve("batches/lab/week 1/trial.xlsx"))
          .hasSameBinaryContentAs(lab.resolve("week 1/trial.xlsx"));
    }
  }

  /** A script cannot make up a folder, so the browser itself drags it. */
  private static void drop(BrowserFixture browser, Path folder) {
    var zone = browser.region("Add files").boundingBox();
    var session = browser.page.context().newCDPSession(browser.page);
    var data =
        Map.of("items", List.of(), "files", List.of(folder.toString()), "dragOperationsMask", 1);
    for (String type : List.of("dragEnter", "dragOver", "drop")) {
      var event = Map.of("type", type, "x", zone.x + 20, "y", zone.y + 20, "data", data);
      session.send("Input.dispatchDragEvent", new Gson().toJsonTree(event).getAsJsonObject());
    }
  }

  private static void addFiles(BrowserFixture browser, Path sheets) {
    assertThat(browser.region("Add files")).containsText("Up to 500 files");
    browser.review("workbench-empty");
    browser
        .page
        .waitForFileChooser(() -> browser.press(browser.button("Choose a folder")))
        .setFiles(sheets);
    assertThat(browser.region("4 files")).containsText("lab/run 3.txt");
    assertThat(browser.page.locator("main")).containsText("left out: lab/flask.jpg");
    // The browser logs the answer by which the photograph was left out.
    browser.errors.removeIf(error -> error.contains("415"));
    browser.page.evaluate(DROP, MARKUP + ".csv");
    browser.press(browser.button("Remove batches/_img src=x onerror=alert(1)_.csv"));
    assertThat(browser.region("4 files")).isVisible();
    leave(browser, "files", "See the batches");
  }

  private static void correctAColumn(BrowserFixture browser) {
    assertThat(browser.region("Columns")).containsText(MARKUP);
    assertThat(browser.page.locator(".trouble"))
        .containsText("No column looks like the feed. Say which it is");
    browser.review("workbench-guessed");
    browser.page.getByLabel("What it is: " + UntidyLab.DOSE).selectOption("dose");
    browser.press(browser.button("Apply corrections"));
    assertThat(browser.region("4 batches").locator(".chart:not([data-points='0'])")).hasCount(4);
    leave(browser, "batches", "Describe the culture");
  }

  private static void describeTheCulture(BrowserFixture browser) {
    Map.of(
            "glucose in feed",
            UntidyLab.GLUCOSE_IN_FEED,
            "Value of cells",
            2.0,
            "Cost of feed",
            0.05,
            "Decide the feed every",
            24.0,
            "Largest dose of feed",
            100.0,
            "The vessel holds",
            1500.0)
        .forEach((label, value) -> browser.page.getByLabel(label).fill(Numbers.text(value)));
    leave(browser, "culture", "Save and go on");
  }

  private static void train(BrowserFixture browser) {
    browser.press(browser.button("Train"));
    browser.press(browser.button("Cancel"));
    assertThat(browser.page.locator("main")).containsText("Training was cancelled");
    browser.press(browser.button("Train"));
    assertThat(browser.region("Training")).containsText("Learning the rates");
    browser.review("workbench-training");
    awaitJob(browser.region("Verdict"));
    assertThat(browser.region("Verdict")).containsText("Expected gain over the recipe: +");
    assertThat(browser.region("What speaks for it")).containsText("passed its check");
    assertThat(browser.region("What speaks against it")).containsText("With 4 batches");
    Page report = browser.page.waitForPopup(() -> browser.follow("The full report"));
    assertThat(report.locator(".lead")).hasText(browser.page.locator(".lead").textContent());
    assertThat(report.locator(".lead")).hasCSS("font-weight", "600");
    report.close();
    leave(browser, "verdict", "Try other feeds");
  }

  private static void tryAnotherFeedAndPrice(BrowserFixture browser) {
    Locator yours = browser.page.locator("[data-key=yours] b").first();
    String planned = yours.textContent();
    browser.page.getByRole(AriaRole.SLIDER).last().press("Home");
    assertThat(yours).not().hasText(planned);
    Assertions.assertThat(figure(yours.textContent()))
        .as("cells, with no late feed")
        .isLessThan(figure(planned));

    Locator profit = browser.page.locator("[data-key=recipe] b").last();
    String before = profit.textContent();
    browser.page.getByLabel("Cost of feed").fill("0.1");
    browser.page.keyboard().press("Tab");
    assertThat(profit).not().hasText(before);
    Assertions.assertThat(figure(before) - figure(profit.textContent()))
        .as("0.05 more for each of the recipe's 112.5 mL")
        .isCloseTo(5.6, Assertions.within(0.15));
    leave(browser, "what-if", "Plan the next batches");
  }

  private static void planTheNextBatches(BrowserFixture browser) throws IOException {
    browser.page.getByLabel("Number of batches").fill("2");
    browser.page.keyboard().press("Enter");
    awaitJob(browser.region("Proposed batches"));
    assertThat(browser.region("Proposed batches").locator("tbody tr")).hasCount(2);
    Path table =
        browser
            .page
            .waitForDownload(() -> browser.press(browser.button("Download the feeds")))
            .path();
    Assertions.assertThat(Files.readAllLines(table))
        .as("a header, and four days of two batches")
        .hasSize(9);
    leave(browser, "design", "Run the policy");
  }

  private static void watchTheTwin(BrowserFixture browser) {
    browser.press(browser.button("Start the twin"));
    Page console =
        browser.page.waitForPopup(() -> browser.press(browser.page.getByText("Watch the twin")));
    assertThat(console.getByLabel("Control")).containsText("Automatic");
    await().atMost(CliProcess.TIMEOUT).until(() -> fed(console) > 0);
    console.close();
  }

  private static void giveAFirstDose(BrowserFixture browser) {
    browser.press(browser.button("Run by hand"));
    Locator link = browser.page.getByText("Open the console");
    assertThat(link).isFocused();
    browser.review("workbench-run");
    browser.page.navigate(link.getAttribute("href"));
    browser.press(browser.button("Start batch"));
    browser.page.keyboard().type("run 5\n");
    browser.press(browser.button("Enter sample"));
    browser.page.keyboard().type("1.02\t4.9\t1000\n");
    assertThat(browser.region("Advice")).containsText("from the sample at 0.");
    Assertions.assertThat(fed(browser.page)).isZero();
    browser.press(browser.button("Confirm dose"));
    double advised = figure(browser.dialog().getByLabel("feed").first().inputValue());
    browser.confirm("given with a pipette");
    Assertions.assertThat(advised).isBetween(1.0, 100.0);
    await().atMost(CliProcess.TIMEOUT).until(() -> fed(browser.page) == advised);
  }

  /** The total that a console's reactor has been given. */
  private static double fed(Page console) {
    String total =
        "async () => (await (await fetch('api/v1/reactors/BR1')).json()).batch?.fed.feed ?? 0";
    return ((Number) console.evaluate(total)).doubleValue();
  }

  /** A job has low priority, so on a busy machine it takes far longer than anything else. */
  private static void awaitJob(Locator result) {
    result.waitFor(new Locator.WaitForOptions().setTimeout(3.0 * CliProcess.TIMEOUT.toMillis()));
  }

  /** Checks that the page is calm and fits, and goes on by the keyboard. */
  private static void leave(BrowserFixture browser, String step, String onward) {
    browser.review("workbench-" + step);
    Assertions.assertThat(browser.showsColour()).as("colour on %s", step).isFalse();
    browser.press(browser.page.locator("footer").getByText(onward));
  }

  private static double figure(String text) {
    return Double.parseDouble(text.replace('−', '-').split("\\h", 2)[0]);
  }
}
