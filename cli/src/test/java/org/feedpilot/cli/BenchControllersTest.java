package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.cli.SandboxFixture.until;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.connectors.CheckResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole agent, on controllers that lack something. The test moves the plant's clock. */
@Tag("slow")
class BenchControllersTest {
  private static final double RECIPE = 0.05;
  private static final String PROCESS =
      """
      format: 1
      name: bench
      time: {step: 4, end: 48}
      states:
        sugar: {unit: g/L, start: 5}
        volume: {unit: L, start: 1}
      actions:
        feed: {unit: L/h, max: 0.1, recipe: 0.05}
      vessel: {volume: volume, capacity: 5, feeds: [feed]}
      reward: volume - total(feed)
      """;

  @TempDir Path folder;
  private final Map<String, String> link =
      new HashMap<>(
          Map.of(
              "batch",
              "{id: Lot, state: Phase, time: Hours}",
              "readings",
              "{sugar: Sugar, volume: Volume}",
              "setpoints",
              "{feed: FeedSP}",
              "read_backs",
              "{feed: FeedPV}"));
  private final List<Object> written = new CopyOnWriteArrayList<>();
  private final BenchController plc = BenchController.start();
  private Agent agent;
  private volatile String phase = "running";
  private volatile double hours;
  private volatile double fed;
  private volatile double setpoint;
  private volatile double flow;
  private volatile boolean applyBit;
  private volatile boolean needsApply;
  private volatile double zeroedAt;

  @BeforeEach
  void serve() throws IOException {
    Files.writeString(folder.resolve("process.yaml"), PROCESS);
    plc.tag("Lot", () -> "B1");
    plc.tag("Phase", () -> phase);
    plc.tag("Hours", () -> hours);
    plc.tag("Sugar", () -> 5.0);
    plc.tag("Volume", () -> 1 + fed);
    plc.tag("FeedPV", () -> flow);
    plc.tag(
        "FeedSP",
        () -> setpoint,
        value -> {
          written.add(value);
          setpoint = (Double) value;
          flow = needsApply ? flow : setpoint;
        });
  }

  @AfterEach
  void stop() {
    if (agent != null) {
      agent.close();
    }
    plc.close();
  }

  private void start() throws IOException {
    String tags =
        link.entrySet().stream()
            .map(it -> it.getKey() + ": " + it.getValue())
            .collect(Collectors.joining(", "));
    Path file =
        Files.writeString(
            folder.resolve("agent.yaml"),
            """
        format: 1
        store: store
        connections:
          plc: {opcua: {endpoint: "%s", namespace: "%s", interval: 20ms, poll: 50ms, timeout: 60s}}
        reactors:
          R1:
            process: process.yaml
            mode: automatic
            alarms: {pump_seconds: 3600}
            links: {plc: {%s}}
        """
                .formatted(plc.endpoint, BenchController.NAMESPACE, tags));
    assertThat(AgentFile.linksOf(file).get("plc").check())
        .noneMatch(result -> result.level() == CheckResult.Level.FAULT);
    agent = Agent.open(AgentFile.read(file));
    agent.connect();
    until(() -> status().links().containsValue(true));
  }

  private ControllerStatus status() {
    return agent.reactors().get(0).snapshot().status();
  }

  private ControllerStatus.Batch batch() {
    return status().batch().orElseThrow();
  }

  private void runTo(double end) {
    while (hours < end) {
      synchronized (plc) {
        fed = fed + flow * 0.25;
        hours = hours + 0.25;
      }
      until(() -> status().batch().filter(it -> it.hours() == hours).isPresent());
    }
  }

  private void order(Order order) {
    agent.reactors().get(0).order("ana", "a test", order).join();
  }

  @Test
  void withAClockAndAFlagButNoIdTheBatchIsFed() throws IOException {
    plc.tag("Running", () -> phase.equals("running"));
    link.put("batch", "{state: Running, time: Hours}");
    start();
    until(() -> flow > 0);
    runTo(3);
    assertThat(flow).isEqualTo(RECIPE);
    phase = "idle";
    until(() -> flow == 0);
  }

  @Test
  void withOnlyADateOfInoculationTheBatchIsJoinedAtItsAge() throws IOException {
    var inoculated = new DateTime(Instant.now().minusSeconds(5 * 3600));
    plc.tag("Inoculated", () -> inoculated);
    link.put("batch", "{state: Phase, started: Inoculated}");
    start();
    until(() -> flow > 0);
    assertThat(batch().hours()).isCloseTo(5, within(0.05));
  }

  @Test
  void withNoBatchTagsAnOperatorStartsAndEndsTheBatch() throws IOException {
    link.remove("batch");
    start();
    assertThat(status().batch()).isEmpty();
    assertThat(written).isEmpty();
    order(new Order.Start("run 7", 2));
    until(() -> flow > 0);
    assertThat(batch().id()).isEqualTo("run 7");
    assertThat(batch().hours()).isCloseTo(2, within(0.05));
    order(new Order.End(true));
    until(() -> flow == 0);
  }

  @Test
  void anApplyBitTakesTheFeedAndTheStopToThePump() throws IOException {
    needsApply = true;
    plc.tag(
        "Apply",
        () -> applyBit,
        value -> {
          flow = (Boolean) value && !applyBit ? setpoint : flow;
          applyBit = (Boolean) value;
        });
    link.put("setpoints", "{feed: {node: FeedSP, apply: {node: Apply, pulse: 50ms}}}");
    start();
    until(() -> flow > 0);
    runTo(1);
    until(() -> flow == RECIPE);
    phase = "held";
    until(() -> flow == 0);
  }

  @Test
  void aTotalThatIsZeroedStillGivesTheAmountFed() throws IOException {
    plc.tag("FeedTotal", () -> 1000 * (fed - zeroedAt));
    link.put("read_backs", "{feed: {node: FeedTotal, unit: mL, kind: cumulative}}");
    start();
    until(() -> flow > 0);
    runTo(5);
    zeroedAt = fed;
    runTo(10);
    assertThat(fed).isGreaterThan(0.45);
    assertThat(batch().fed()[0]).isCloseTo(fed, within(0.001));
    assertThat(status().alarms()).noneMatch(alarm -> alarm.id().startsWith("pump"));
  }

  @Test
  void numbersInAnArrayAndInTextAreRead() throws IOException {
    plc.tag("Inputs", () -> new Double[] {99.0, 1 + fed});
    plc.tag("Text", () -> "5.00");
    link.put("readings", "{sugar: Text, volume: {node: Inputs, index: 1}}");
    start();
    runTo(1);
    assertThat(batch().readings()).containsExactly(5, 1 + fed);
  }
}
