package org.feedpilot.agent.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.DosedTank;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A batch that is run by hand, through the API. */
@Tag("slow")
class OrderRoutesTest {
  private ConsoleFixture api;

  @BeforeEach
  void start(@TempDir Path store) {
    var settings = ControllerSettings.parse("{}", DosedTank.PROCESS);
    api =
        new ConsoleFixture(
            store,
            new ReactorConfig(
                "r0",
                DosedTank.PROCESS,
                Optional.of(DosedTank.POLICY),
                Mode.ADVISORY,
                false,
                settings,
                List.of(),
                Optional.empty(),
                PlantFeatures.NONE),
            "");
  }

  @AfterEach
  void stop() {
    api.close();
  }

  private void post(String route, String fields, int status, String words) {
    ConsoleFixture.Reply reply = api.change(route, fields.replace('\'', '"'));
    assertThat(reply.status()).as(reply.body()).isEqualTo(status);
    assertThat(reply.body()).contains(words);
  }

  private void post(String route, String fields) {
    post(route, fields, 200, "recorded");
  }

  private ControllerStatus.Batch batch() {
    return api.agent.reactors().get(0).snapshot().status().batch().orElseThrow();
  }

  @Test
  void eachEntryCanBeMadeCorrectedAndVoided() {
    post("/sample", "'values': {'sugar': 8}", 409, "No batch has begun");
    post("/start", "'batch': 'run 7', 'hours': 2");
    post(
        "/sample",
        "'hours': 1, 'values': {'sugar': 800, 'product': 1.1}",
        409,
        "send it again as verified");
    post("/sample", "'hours': 1, 'values': {'sugar': 8, 'product': 1.1}, 'volume': 0.01");
    post("/sample", "'hours': 0.5, 'replaces': 1, 'values': {'sugar': 7.9}");
    post("/given", "'hours': 1, 'values': {'bolus': 0.05, 'water': 0.001}");
    post("/given", "'hours': 1, 'values': {'bolus': 0.03}");
    post("/addition", "'hours': 1.5, 'action': 'water', 'amount': 0.01");
    post("/addition", "'hours': 1.75, 'substance': 'antifoam', 'volume': 0.002");
    assertThat(batch().log().entries())
        .extracting(LogEntry::kind, LogEntry::hours, LogEntry::value)
        .containsExactlyInAnyOrder(
            tuple(Kind.SAMPLE, 0.5, 0.01),
            tuple(Kind.DOSE, 1.0, 0.03),
            tuple(Kind.RATE, 1.0, 0.001),
            tuple(Kind.SHOT, 1.5, 0.01),
            tuple(Kind.LIQUID, 1.75, 0.002));
    assertThat(batch().assays().at(0.5))
        .extracting(Assays.Result::value)
        .containsExactlyInAnyOrder(7.9, 1.1);

    post("/void", "'hours': 0.5, 'variable': 'sugar'");
    assertThat(batch().assays().all()).hasSize(1);
    post("/void", "'hours': 0.5, 'sample': true");
    post("/void", "'hours': 1, 'given': 'bolus'");
    post("/void", "'hours': 1, 'given': 'water'");
    post("/void", "'hours': 1.5, 'addition': 'water'");
    post("/void", "'hours': 1.75, 'addition': 'antifoam'");
    assertThat(batch().log().entries()).isEmpty();
    assertThat(batch().assays().all()).isEmpty();

    post("/void", "'hours': 1", 400, "exactly one of");
    post("/void", "'hours': 1, 'given': 'nothing'", 409, "no entry");
    post("/addition", "'action': 'water', 'volume': 1", 400, "amount");
    post("/end", "'outcome': 'done'", 400, "aborted");
    post("/given", "'values': {'bolus': 0.03}");
    assertThat(batch().doses().get(0).waiting()).isFalse();
    post("/clock", "'hours': 30");
    post("/end", "'outcome': 'complete'");

    BatchRecord record = api.agent.history().latest("r0").orElseThrow();
    assertThat(record.hours()).isCloseTo(30, within(1.0));
    assertThat(api.agent.history().replay(record).differences()).isEmpty();
    assertThat(api.get(ConsoleFixture.REACTOR + "/events").body()).contains("run 7", "antifoam");
    assertThat(api.get("/health/ready").status()).isEqualTo(200);
  }
}
