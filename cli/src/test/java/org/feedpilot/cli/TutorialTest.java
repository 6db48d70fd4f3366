package org.feedpilot.cli;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Follows docs/tutorial.md: its own commands and edits, in order. Only the ports differ. */
@Tag("slow")
class TutorialTest {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(sh|diff)\n(.*?)```");
  private static final String NUMBER = "([-+]?[\\d.]+)";

  /** The page's remaining steps: a script, a command or a diff each. */
  private final Deque<String> steps = new ArrayDeque<>();

  private final HttpClient http = HttpClient.newHttpClient();
  @TempDir Path home;
  private Path folder;

  @Test
  void leadsFromSpreadsheetsToAdviceOnTheTwin() throws Exception {
    readPage();
    setUpFolder();

    run("init");
    edit("process.yaml");
    CliProcess data = run("data");
    assertThat(data.out().lines()).hasSize(1 + 6 * 17);
    assertThat(data.err()).contains("half the limit", "taken as missing");

    String verdict = run("train").out();
    assertThat(number(verdict, "Expected gain over the recipe: " + NUMBER)).isPositive();
    assertThat(folder.resolve("report.html")).content().contains(">Fit<", ">Plan<");

    String errors = run("validate").out();
    for (String state : List.of("glucose", "ethanol")) {
      String row = state + " \\(g/L\\) +\\d+ +";
      assertThat(number(errors, row + NUMBER))
          .isLessThan(number(errors, row + "\\S+ +" + NUMBER) / 2);
    }

    double recipe = number(run("simulate").err(), "recipe: profit " + NUMBER);
    assertThat(number(run("simulate").err(), "policy: profit " + NUMBER)).isGreaterThan(recipe);

    edit("agent.yaml");
    String token = group(run("credential").err(), "Token: (\\S+)");
    adviseOnTheTwin(token);
    assertThat(steps).as("steps of the page that were not run").isEmpty();
  }

  private void adviseOnTheTwin(String token) throws Exception {
    try (CliProcess sandbox = start(next("sandbox") + " --port 0")) {
      String endpoint = sandbox.awaitOutput("opc.tcp://\\S+/feedpilot");
      Path file = folder.resolve("agent.yaml");
      String connected = Files.readString(file).replaceFirst("opc.tcp://\\S+", endpoint);
      Files.writeString(file, connected.replace("\nconsole:\n", "\nconsole:\n  port: 0\n"));
      assertThat(run("check").out()).contains("Faults: 0");

      try (CliProcess agent = start(next("run"))) {
        String reactor = agent.awaitOutput("http://[\\d.:]+/") + "api/v1/reactors/BR1";
        agent.awaitOutput("h: recommends feed [\\d.]+ mL/h");
        JsonNode live = get(reactor);
        assertThat(live.at("/mode").asString()).isEqualTo("advisory");
        JsonNode advice = live.at("/decision/actions/feed");
        assertThat(advice.at("/sent").asBoolean()).isFalse();
        assertThat(advice.at("/value").asDouble()).isBetween(0.0, 150.0);
        assertThat(advice.at("/shares").valueStream()).anyMatch(share -> share.asDouble() != 0);

        // Advice that has been replaced in the meantime is refused, so try again.
        await().atMost(CliProcess.TIMEOUT).until(() -> accept(reactor, token));
        double sent = number(agent.awaitOutput("sets feed [\\d.]+ "), NUMBER);
        await()
            .atMost(CliProcess.TIMEOUT)
            .untilAsserted(
                () ->
                    assertThat(get(reactor).at("/batch/applied/feed").asDouble(Double.NaN))
                        .isCloseTo(sent, within(0.1)));
      }
    }
  }

  private void readPage() throws IOException {
    Matcher block = BLOCK.matcher(Files.readString(Path.of("docs/tutorial.md")));
    while (block.find()) {
      String text = block.group(2);
      steps.addAll(text.startsWith("feedpilot ") ? text.lines().toList() : List.of(text));
    }
  }

  private void setUpFolder() throws Exception {
    var shell = new ProcessBuilder("sh", "-ec", steps.remove() + "pwd");
    shell.environment().put("HOME", home.toString());
    try (var script = new CliProcess(home, shell)) {
      folder = Path.of(script.result().strip());
    }
  }

  /**
   * Applies the diffs that come next. Each removed line must begin exactly one line of the file.
   */
  private void edit(String name) throws IOException {
    var lines = new ArrayList<>(Files.readAllLines(folder.resolve(name)));
    while (steps.element().startsWith("-")) {
      List<String> diff = steps.remove().lines().toList();
      int count = diff.size() / 2;
      for (int i = 0; i < count; i++) {
        String before = diff.get(i).substring(1);
        String after = diff.get(count + i).substring(1);
        assertThat(lines).filteredOn(line -> line.startsWith(before)).as(before).hasSize(1);
        lines.replaceAll(
            line -> line.startsWith(before) ? after + line.substring(before.length()) : line);
      }
    }
    Files.write(folder.resolve(name), lines);
  }

  private String next(String command) {
    assertThat(steps.element()).startsWith("feedpilot " + command + " ");
    return steps.remove().substring("feedpilot ".length());
  }

  private CliProcess start(String arguments) throws IOException {
    return CliProcess.feedpilotIn(folder, arguments.split(" ", -1));
  }

  /** Runs the next command, which must succeed. */
  private CliProcess run(String command) throws Exception {
    String[] parts = next(command).split(" >> ", -1);
    try (CliProcess process = start(parts[0])) {
      String out = process.result();
      if (parts.length > 1) {
        Files.writeString(folder.resolve(parts[1]), out, APPEND);
      }
      return process;
    }
  }

  private JsonNode get(String address) throws Exception {
    var request = HttpRequest.newBuilder(URI.create(address)).build();
    return JsonMapper.shared().readTree(http.send(request, BodyHandlers.ofString()).body());
  }

  private boolean accept(String reactor, String token) throws Exception {
    String body =
        "{\"sequence\": %d, \"reason\": \"tutorial\", \"confirm\": true}"
            .formatted(get(reactor).at("/decision/sequence").asLong());
    var request =
        HttpRequest.newBuilder(URI.create(reactor + "/accept"))
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", "application/json")
            .POST(BodyPublishers.ofString(body))
            .build();
    return http.send(request, BodyHandlers.discarding()).statusCode() == 200;
  }

  private static double number(String text, String regex) {
    return Double.parseDouble(group(text, regex));
  }

  private static String group(String text, String regex) {
    Matcher match = Pattern.compile(regex).matcher(text);
    assertThat(match.find()).as("%s in:%n%s", regex, text).isTrue();
    return match.group(1);
  }
}
