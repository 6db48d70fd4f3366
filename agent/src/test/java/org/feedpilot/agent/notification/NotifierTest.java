package org.feedpilot.agent.notification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.DosedTank;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.refit.Isolation;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real agent on the {@link TankProcess}, and real receivers. */
@Tag("slow")
class NotifierTest {
  @TempDir Path store;
  private final InMemoryLink link = new InMemoryLink(command -> {});
  private WebhookServer hook;
  private Agent agent;
  private RefitService refits;
  private Notifier notifier;

  @BeforeEach
  void listen() throws IOException {
    hook = new WebhookServer();
  }

  @AfterEach
  void stop() {
    stopAgent();
    hook.close();
  }

  private void start(Mode mode, String section) {
    var settings =
        ControllerSettings.parse(
            "{sensors: {silence_seconds: 3600}, alarms: {delay_seconds: 0}, guard: {interlocks: [{reading: sugar, above: 11, stop: feed}]}}",
            TankProcess.PROCESS);
    var config =
        new ReactorConfig(
            "r0",
            TankProcess.PROCESS,
            Optional.of(TankProcess.POLICY),
            mode,
            false,
            settings,
            List.of("plant"),
            Optional.empty());
    start(config, section);
  }

  private void start(ReactorConfig config, String section) {
    agent =
        Agent.open(
            new AgentFile(
                store,
                store,
                Map.of("plant", link),
                List.of(config),
                Optional.empty(),
                Optional.empty(),
                "c0"));
    refits = RefitService.attach(agent, Isolation.NONE);
    var reader = new NotifySection(Map.of("HOOK", hook.url(), "TOKEN", "t0ken"));
    notifier =
        Notifier.attach(
            agent,
            refits,
            reader.read(Optional.of(Node.parse(section, "notify"))),
            Duration.ofMillis(10));
    agent.connect();
  }

  private void stopAgent() {
    notifier.close();
    refits.close();
    agent.close();
  }

  private void order(Order order) {
    agent.reactors().get(0).order("ana", "seen", order).join();
  }

  private List<Alarm> alarms() {
    return agent.reactors().get(0).snapshot().status().alarms();
  }

  private void run(Signal.BatchState state, double... hours) {
    for (double hour : hours) {
      link.deliver("r0", TankProcess.frame("b1", state, hour));
    }
    double last = hours[hours.length - 1];
    until(
        () ->
            agent
                .reactors()
                .get(0)
                .snapshot()
                .status()
                .batch()
                .filter(it -> it.hours() == last)
                .isPresent());
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(10)).until(condition);
  }

  @Test
  void aWebhookThatFailsOnceStillHearsOfAnAlarmOnce() {
    hook.failuresLeft.set(1);
    start(Mode.AUTOMATIC, "[{webhook_env: HOOK, token_env: TOKEN}]");
    agent.reportLoss("r0", "journal", "The journal is gone.");
    until(() -> !hook.accepted.isEmpty());
    order(new Order.Acknowledge("store:journal"));
    until(() -> hook.accepted.size() > 1);

    assertThat(hook.heard()).containsExactly("alarm store:journal", "cleared store:journal");
    assertThat(hook.refused).map(Node::plain).containsExactly(hook.accepted.element().plain());
    assertThat(hook.accepted.element().get("text").text())
        .isEqualTo("r0: High alarm: The journal is gone.");
    assertThat(hook.authorization).isEqualTo("Bearer t0ken");
    until(() -> alarms().isEmpty());
  }

  @Test
  void aFailingChannelIsAnAlarmThatTheOthersHearOfAndItLosesNothing() throws IOException {
    try (var other = new WebhookServer()) {
      hook.failuresLeft.set(Integer.MAX_VALUE);
      start(Mode.AUTOMATIC, "[{webhook_env: HOOK}, {webhook: '" + other.url() + "'}]");
      agent.reportLoss("r0", "journal", "The journal is gone.");
      until(() -> alarms().size() == 2 && other.heard().size() == 2);
      assertThat(alarms().get(1).text())
          .contains("webhook to 127.0.0.1", "status 503")
          .doesNotContain("secret-path");

      hook.failuresLeft.set(0);
      until(() -> !alarms().get(1).active() && other.heard().size() == 3);
      assertThat(hook.heard()).containsExactly("alarm store:journal");
      assertThat(other.heard())
          .containsExactly("alarm store:journal", "alarm notify:1", "cleared notify:1");
    }
  }

  @Test
  void adviceThatWaitsIsToldOnceAndSoAreTheBatchsEndAndItsCandidate() {
    start(Mode.ADVISORY, "[{webhook_env: HOOK, advice_hours: 0.8}]");
    run(RUNNING, 0, 1);
    // The pump has stopped, and the advice is to feed.
    for (double hour : new double[] {2, 2.3, 2.6, 2.9}) {
      List<Signal> frame = new ArrayList<>(TankProcess.frame("b1", RUNNING, hour));
      frame.replaceAll(it -> it instanceof Signal.ReadBack ? new Signal.ReadBack("feed", 0) : it);
      link.deliver("r0", frame);
    }
    until(() -> !hook.accepted.isEmpty());
    run(RUNNING, IntStream.range(3, 20).asDoubleStream().toArray());
    run(COMPLETE, 20);
    until(() -> hook.heard().contains("batch b1"));
    String version = refits.request("r0", "ana", "learn").join().version().orElseThrow().name();
    until(() -> hook.heard().size() > 2);

    assertThat(hook.heard()).containsExactly("advice b1", "batch b1", "candidate " + version);
    assertThat(hook.notifications().get(0).get("text").text())
        .matches("r0: Advice has waited for 0.9 h: feed 0.0\\d+ L/h.");
  }

  @Test
  void eachDoseThatNobodyGivesIsToldOnce() {
    var settings =
        ControllerSettings.parse("{}", DosedTank.PROCESS)
            .forPlant(/* hasLink= */ false, /* hasWatchdog= */ false);
    start(
        new ReactorConfig(
            "r0",
            DosedTank.PROCESS,
            Optional.empty(),
            Mode.ADVISORY,
            false,
            settings,
            List.of(),
            Optional.empty(),
            PlantFeatures.NONE),
        "[{webhook_env: HOOK, events: advice}]");
    order(new Order.Start("b1", 0));
    order(new Order.SetClock(0.6));
    until(() -> hook.heard().size() == 1);
    order(new Order.SetClock(DosedTank.PROCESS.grid().time(1) + 0.7));
    until(() -> hook.heard().size() == 2);
    assertThat(hook.notifications())
        .map(it -> it.get("text").text())
        .allMatch(text -> text.matches("r0: Advice has waited for 0.[67].* h: .+"));
  }

  @Test
  void anAlarmThatARestartRecoversIsToldWithItsClearing() {
    start(Mode.AUTOMATIC, "[{webhook_env: HOOK, events: batch}]");
    run(RUNNING, 0, 1);
    link.deliver(
        "r0", List.of(Signal.Reading.of("sugar", 12), new Signal.BatchStatus("b1", RUNNING, 2)));
    until(() -> !alarms().isEmpty());
    stopAgent();
    assertThat(hook.heard()).isEmpty();

    start(Mode.AUTOMATIC, "[{webhook_env: HOOK}]");
    run(RUNNING, 3);
    until(() -> hook.heard().contains("cleared interlock:sugar"));
    assertThat(hook.heard()).containsOnlyOnce("alarm interlock:sugar");
  }
}
