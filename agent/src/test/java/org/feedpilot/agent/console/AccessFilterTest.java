package org.feedpilot.agent.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.agent.console.ConsoleFixture.OPERATOR;
import static org.feedpilot.agent.console.ConsoleFixture.REACTOR;
import static org.feedpilot.agent.console.ConsoleFixture.VIEWER;
import static org.feedpilot.agent.console.ConsoleFixture.bearer;

import java.nio.file.Path;
import org.feedpilot.agent.console.ConsoleFixture.Reply;
import org.feedpilot.agent.control.Mode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessFilterTest {
  private static final String GO_AUTOMATIC =
      "{\"mode\":\"automatic\",\"reason\":\"x\",\"confirm\":true}";
  private static ConsoleFixture local;
  private static ConsoleFixture shared;

  @BeforeAll
  static void serve(@TempDir Path one, @TempDir Path other) {
    local = new ConsoleFixture(one, Mode.ADVISORY, "");
    shared = new ConsoleFixture(other, Mode.ADVISORY, "names: [console.example]");
  }

  @AfterEach
  void nothingHasChanged() {
    assertThat(local.agent.reactors().get(0).snapshot().status().mode()).isEqualTo(Mode.ADVISORY);
    assertThat(local.agent.history().events("r0", 10))
        .noneMatch(row -> row.entry().body().contains("who"));
  }

  @AfterAll
  static void stop() {
    local.close();
    shared.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/mode",
        "/accept",
        "/feed",
        "/assay",
        "/acknowledge",
        "/batches/1/exclude",
        "/promote",
        "/rollback",
        "/refit"
      })
  void onlyAnOperatorMayChangeAnything(String route) {
    assertThat(local.post(route, GO_AUTOMATIC).status()).isEqualTo(401);
    assertThat(local.post(route, GO_AUTOMATIC, bearer("mistyped")).status()).isEqualTo(401);
    assertThat(local.post(route, GO_AUTOMATIC, bearer(VIEWER)).status()).isEqualTo(403);
    assertThat(local.get(REACTOR + route, bearer(OPERATOR)).status()).isEqualTo(405);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"mode\":\"automatic\",\"reason\":\"x\"}",
        "{\"mode\":\"automatic\",\"reason\":\"x\",\"confirm\":false}",
        "{\"mode\":\"automatic\",\"confirm\":true}",
        "{\"mode\":\"automatic\",\"reason\":\" \",\"confirm\":true}",
        "{\"mode\":\"automatic\",\"reason\":\"x\",\"confirm\":true,\"who\":\"someone else\"}",
        "{\"mode\":\"automatic\",\"reason\":\"x\",\"confirm\":true",
        "[]",
        ""
      })
  void aChangeNeedsAConfirmationAReasonAndNothingElse(String body) {
    Reply reply = local.post("/mode", body, bearer(OPERATOR));
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.json().get("error").text()).startsWith("request");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/metrics",
        "/api/v1/reactors",
        REACTOR,
        REACTOR + "/process",
        REACTOR + "/events",
        REACTOR + "/batches",
        REACTOR + "/policies"
      })
  void readingNeedsATokenOnceOthersCanReachTheConsole(String path) {
    assertThat(local.get(path).status()).isEqualTo(200);
    assertThat(shared.get(path).status()).isEqualTo(401);
    assertThat(shared.get(path, bearer(VIEWER), "Host: console.example").status()).isEqualTo(200);
  }

  @Test
  void probesAndTheEmptyPageNeedNoToken() {
    assertThat(shared.get("/health/live").status()).isEqualTo(200);
    assertThat(shared.get("/").status()).isEqualTo(200);
    assertThat(shared.read("/api/v1/session").get("may_read").flag()).isFalse();
  }

  @Test
  void metricsCanBeMadePublicAlone(@TempDir Path store) {
    try (var fixture =
        new ConsoleFixture(store, Mode.ADVISORY, "names: [agent]\npublic_metrics: true")) {
      assertThat(fixture.get("/metrics", "Host: agent:8080").status()).isEqualTo(200);
      assertThat(fixture.get("/api/v1/reactors", "Host: agent:8080").status()).isEqualTo(401);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Host: other.example",
        "Host: 127.0.0.1.other.example",
        "Origin: http://other.example",
        "Origin: http://127.0.0.1:1",
        "Origin: null",
        "Sec-Fetch-Site: cross-site",
        "Sec-Fetch-Site: same-site"
      })
  void anotherSiteCanNeitherReadNorAct(String header) {
    assertThat(local.get("/api/v1/reactors", header).status()).isEqualTo(403);
    assertThat(local.get("/metrics", header).status()).isEqualTo(403);
    assertThat(local.post("/mode", GO_AUTOMATIC, bearer(OPERATOR), header).status()).isEqualTo(403);
  }

  @Test
  void theConsolesOwnPageAndALinkToItPass() {
    Reply own =
        local.get(
            "/api/v1/reactors", "Origin: http://" + local.address(), "Sec-Fetch-Site: same-origin");
    assertThat(own.status()).isEqualTo(200);
    Reply page = local.get("/", "Sec-Fetch-Site: cross-site");
    assertThat(page.status()).isEqualTo(200);
    assertThat(page.head())
        .contains("default-src 'none'", "frame-ancestors 'none'", "nosniff")
        .doesNotContain("unsafe-", "Access-Control-Allow", "Set-Cookie", "Server:");
  }

  @Test
  void oversizedRequestsAreRefusedWhetherOrNotTheyStateTheirLength() {
    String json = "Content-Type: application/json";
    String post = "POST " + REACTOR + "/mode";
    assertThat(local.send(post, "", bearer(OPERATOR), json, "Content-Length: 16385").status())
        .isEqualTo(413);
    String chunk = GO_AUTOMATIC + " ".repeat(16_385 - GO_AUTOMATIC.length());
    assertThat(
            local
                .send(
                    post,
                    "4001\r\n" + chunk + "\r\n0\r\n\r\n",
                    bearer(OPERATOR),
                    json,
                    "Transfer-Encoding: chunked")
                .status())
        .isEqualTo(413);
    String longReason = GO_AUTOMATIC.replace("\"x\"", "\"" + "x".repeat(501) + "\"");
    assertThat(local.post("/mode", longReason, bearer(OPERATOR)).body())
        .contains("1 to 500 characters");
  }

  @Test
  void aFormIsNotAcceptedAsJson() {
    String length = "Content-Length: " + GO_AUTOMATIC.length();
    Reply reply =
        local.send(
            "POST " + REACTOR + "/mode",
            GO_AUTOMATIC,
            bearer(OPERATOR),
            "Content-Type: text/plain",
            length);
    assertThat(reply.status()).isEqualTo(415);
  }

  @Test
  void onlyThePagesOwnFilesAreServed() {
    assertThat(local.get("/pages/shell/api.js").head()).contains("text/javascript");
    assertThat(local.get("/uplot/uPlot.esm.js").status()).isEqualTo(200);
    assertThat(local.get("/pages/missing.js").status()).isEqualTo(404);
    assertThat(local.get("/pages/../Console.class").status()).isIn(400, 404);
    assertThat(local.get("/pages/..%2f..%2f..%2fengine%2freport%2fpage.css").status())
        .isIn(400, 404);
  }

  @Test
  void aSignInLinkAuthenticatesOneNamedOperator() {
    String link = shared.console.signInLink("demo");
    assertThat(link).startsWith(shared.console.url() + "#token=");
    Reply session = shared.get("/api/v1/session", bearer(link.substring(link.indexOf('=') + 1)));
    assertThat(session.body()).contains("\"user\":\"demo\",\"role\":\"operator\"");
  }
}
