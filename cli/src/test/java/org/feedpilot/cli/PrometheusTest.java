package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped rules and dashboard, against promtool and a real Prometheus on loopback. */
@Tag("interop")
class PrometheusTest {
  private static final Path SHIPPED = Path.of("docker/prometheus");
  private static final Path DASHBOARD = Path.of("docker/grafana/dashboards/feedpilot.json");
  private static final Pattern LABEL_VALUES = Pattern.compile("label_values\\((.*), \\w+\\)");

  @TempDir Path folder;

  @Test
  void theRulesPassTheirUnitTests() throws Exception {
    promtool(new ProcessBuilder("promtool", "check", "config", SHIPPED + "/prometheus.yml"));
    promtool(new ProcessBuilder("promtool", "test", "rules", SHIPPED + "/rules.test.yml"));
  }

  @Test
  void everyQueryOfTheDashboardFindsDataInAScrapeOfTheDemo() throws Exception {
    try (var demo = CliProcess.feedpilot(folder, "demo", "--port", "0")) {
      String agent = demo.awaitOutput("(?<=http://)127\\.0\\.0\\.1:\\d+");
      String address = "127.0.0.1:" + CliProcess.freePort();
      try (var prometheus = prometheus(agent, address)) {
        prometheus.awaitOutput("Server is ready");
        List<String> queries = queries();
        assertThat(queries).hasSizeGreaterThan(20);
        for (String query : queries) {
          await(query).atMost(Duration.ofMinutes(1)).until(() -> hasData(address, query));
        }
        for (String metric : metricsIn(Files.readString(SHIPPED.resolve("rules.yml")))) {
          // The demo is a single agent. FleetTest finds a fleet's metrics.
          assertThat(hasData(address, metric))
              .as(metric)
              .isEqualTo(!metric.startsWith("feedpilot_fleet_"));
        }
        assertThat(fetch(address + "/api/v1/rules"))
            .contains("\"health\":\"ok\"")
            .doesNotContain("\"health\":\"err\"");
      }
      Path scrape = Files.writeString(folder.resolve("scrape.txt"), fetch(agent + "/metrics"));
      promtool(new ProcessBuilder("promtool", "check", "metrics").redirectInput(scrape.toFile()));
    }
  }

  private CliProcess prometheus(String agent, String address) throws IOException {
    String config =
        Files.readString(SHIPPED.resolve("prometheus.yml"))
            .replace(", \"agent-2:8081\"", "")
            .replace("agent:8080", agent)
            .replace(": 5s", ": 1s");
    Files.copy(SHIPPED.resolve("rules.yml"), folder.resolve("rules.yml"));
    return new CliProcess(
        folder,
        new ProcessBuilder(
            "prometheus",
            "--config.file=" + Files.writeString(folder.resolve("prometheus.yml"), config),
            "--storage.tsdb.path=" + folder.resolve("tsdb"),
            "--web.listen-address=" + address));
  }

  /** Those of the panels and of the variables, as Grafana would send them. */
  private static List<String> queries() {
    Node dashboard = Node.readJson(DASHBOARD);
    var panels =
        dashboard.get("panels").items().stream()
            .flatMap(panel -> panel.get("targets").items().stream())
            .map(target -> target.get("expr").text());
    var variables =
        dashboard.get("templating").get("list").items().stream()
            .map(variable -> LABEL_VALUES.matcher(variable.get("query").text()).replaceAll("$1"));
    return Stream.concat(panels, variables)
        .map(
            query ->
                query
                    .replace("$reactor", "BR1")
                    .replace("$action", "feed")
                    .replace("$state", "oil")
                    .replace("$__rate_interval", "20s"))
        .toList();
  }

  private static List<String> metricsIn(String text) {
    return Pattern.compile("feedpilot_[a-z_]+")
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .distinct()
        .toList();
  }

  private static boolean hasData(String prometheus, String query) throws IOException {
    String reply = fetch(prometheus + "/api/v1/query?query=" + URLEncoder.encode(query, UTF_8));
    return Node.parseJson(reply, query).get("data").get("result").items().stream()
        .anyMatch(series -> !series.get("value").items().get(1).text().equals("NaN"));
  }

  private static String fetch(String address) throws IOException {
    try (InputStream body = URI.create("http://" + address).toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  private void promtool(ProcessBuilder command) throws IOException, InterruptedException {
    try (var promtool = new CliProcess(folder, command.redirectErrorStream(true))) {
      assertThat(promtool.awaitExit()).as(promtool::out).isZero();
    }
  }
}
