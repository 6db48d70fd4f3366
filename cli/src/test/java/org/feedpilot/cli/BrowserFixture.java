package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A page in the machine's own headless Chromium. Closing it fails on any error that it logged. */
final class BrowserFixture implements AutoCloseable {
  static final int DESKTOP = 1440;
  static final int PHONE = 390;
  private static final int TIMEOUT_MILLIS = 90_000;
  private static final String SHOWS_COLOUR =
      """
      () => [...document.body.querySelectorAll('*')].filter(it => it.checkVisibility()).some(it =>
        ['color', 'backgroundColor', 'borderLeftColor', 'fill', 'stroke'].some(property => {
          const rgb = getComputedStyle(it)[property].match(/[\\d.]+/g)?.slice(0, 3) ?? [0];
          return Math.max(...rgb) - Math.min(...rgb) > 40;
        }))
      """;

  final Page page;
  final List<String> errors = new ArrayList<>();
  private final Playwright playwright;

  BrowserFixture() {
    var options = new BrowserType.LaunchOptions().setExecutablePath(chromium());
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    page = playwright.chromium().launch(options).newPage();
    page.setViewportSize(1440, 900);
    page.setDefaultTimeout(TIMEOUT_MILLIS);
    PlaywrightAssertions.setDefaultAssertionTimeout(TIMEOUT_MILLIS);
    page.onPageError(errors::add);
    page.onConsoleMessage(
        message -> {
          if (message.type().equals("error")) {
            errors.add(message.text() + " at " + message.location());
          }
        });
  }

  private static Path chromium() {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> Path.of(folder, "chromium"))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("Install chromium: it is not on PATH."));
  }

  Locator button(String name) {
    return named(AriaRole.BUTTON, name);
  }

  Locator region(String name) {
    return named(AriaRole.REGION, name);
  }

  Locator dialog() {
    return page.getByRole(AriaRole.DIALOG);
  }

  void follow(String link) {
    named(AriaRole.LINK, link).click();
  }

  private Locator named(AriaRole role, String name) {
    return page.getByRole(role, new Page.GetByRoleOptions().setName(name).setExact(true));
  }

  /** Gives the open dialog its reason, and confirms it from the keyboard. */
  void confirm(String reason) {
    dialog().getByLabel("Reason").fill(reason);
    page.keyboard().press("Enter");
    PlaywrightAssertions.assertThat(dialog()).hasCount(0);
  }

  /** Checks that nothing sticks out sideways on a tablet or a phone. */
  void assertFitsNarrowScreens() {
    for (int width : new int[] {820, 390, 1440}) {
      page.setViewportSize(width, 900);
      page.waitForFunction("document.documentElement.scrollWidth <= innerWidth");
    }
  }

  /**
   * Checks the page on a desktop and on a phone. With {@code -Dscreenshots=FOLDER}, it keeps a
   * picture of each.
   */
  void review(String name) {
    int before = page.viewportSize().width;
    for (int width : new int[] {DESKTOP, 1024, PHONE}) {
      resize(width);
      page.waitForFunction("document.documentElement.scrollWidth <= innerWidth");
      String folder = System.getProperty("screenshots");
      if (folder != null && width != 1024) {
        page.waitForTimeout(300); // for the charts to take their new size
        Path file = Path.of(folder, name + "-" + width + ".png");
        page.screenshot(
            new Page.ScreenshotOptions().setFullPage(dialog().count() == 0).setPath(file));
      }
    }
    resize(before);
  }

  void resize(int width) {
    page.setViewportSize(width, width == PHONE ? 844 : 900);
  }

  /** Whether anything on the page is drawn in a colour, and not in a grey. */
  boolean showsColour() {
    return (boolean) page.evaluate(SHOWS_COLOUR);
  }

  /** Goes to a control with the Tab key, and presses it. */
  void press(Locator control) {
    control.waitFor();
    for (int tabs = 0; !(boolean) control.evaluate("it => it === document.activeElement"); tabs++) {
      assertThat(tabs).as("presses of Tab on the way to %s", control).isLessThan(100);
      page.keyboard().press("Tab");
    }
    page.keyboard().press("Enter");
  }

  @Override
  public void close() {
    playwright.close();
    assertThat(errors).as("the browser's console").isEmpty();
  }
}
