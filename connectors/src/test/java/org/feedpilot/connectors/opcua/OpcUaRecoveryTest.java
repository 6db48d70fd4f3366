package org.feedpilot.connectors.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.connectors.Signal.Outcome.ACCEPTED;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.LinkDown;
import org.feedpilot.connectors.Signal.LinkUp;
import org.feedpilot.connectors.Signal.Reading;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class OpcUaRecoveryTest {
  private final LinkFixture fixture = new LinkFixture();
  private PlantServer plant;

  private void serve(Consumer<PlantServer.ServerOptions> options) throws Exception {
    plant = new PlantServer(options);
    plant.nodes.reactor();
    plant.decoy.reactor();
    plant.start();
  }

  @AfterEach
  void stop() {
    fixture.close();
    plant.close();
  }

  @Test
  void aSharedReactorIsWrittenOnlyUnderItsLeaseAndOnceItsPredecessorsSessionIsOver()
      throws Exception {
    serve(options -> {});
    var held = new AtomicBoolean(true);
    var waitedFor = new AtomicReference<Duration>();
    var clear = new AtomicBoolean();
    OpcUaLink link = fixture.link(plant);
    link.carry(
        "br1",
        new Lease() {
          @Override
          public boolean isHeld() {
            return held.get();
          }

          @Override
          public boolean isClearOfPredecessors(Duration margin) {
            waitedFor.set(margin);
            return clear.get();
          }
        });
    link.start((reactor, frame) -> fixture.frames.add(frame));
    long first = fixture.send(0.01, LinkFixture.NEVER);
    LinkFixture.until(() -> !plant.subscriptions().isEmpty());

    assertThat(waitedFor)
        .hasValue(
            Duration.ofMillis(
                plant
                    .milo
                    .getSessionManager()
                    .getAllSessions()
                    .get(0)
                    .getSessionDiagnostics()
                    .getActualSessionTimeout()
                    .longValue()))
        .hasValue(Duration.ofSeconds(5));
    assertThat(fixture.frames).isEmpty();
    clear.set(true);
    assertThat(fixture.outcome(first).outcome()).isEqualTo(ACCEPTED);
    assertThat(link.mayStillWrite("br1")).isTrue();

    held.set(false);
    fixture.send(0.02, LinkFixture.NEVER);
    LinkFixture.until(() -> plant.sessions() == 0 && !link.mayStillWrite("br1"));
    link.carry("br1", Lease.PERMANENT);
    LinkFixture.until(() -> fixture.received(Signal.LinkUp.class).size() == 2);
    fixture.awaitFrames(3);
    assertThat(fixture.received(Signal.Written.class)).hasSize(1);
  }

  @Test
  void afterARestartThereIsOneLiveSubscriptionAndTheDecoyAtTheOldIndexGetsNoWrite()
      throws Exception {
    serve(options -> {});
    fixture.poll = LinkFixture.NEVER;
    fixture.connect(plant);
    int port = plant.options.port;
    var oldIndex = plant.nodes.getNamespaceIndex();

    plant.close();
    fixture.await(LinkDown.class);
    long waiting = fixture.send(0.01, LinkFixture.NEVER);
    serve(
        options -> {
          options.port = port;
          options.decoyFirst = true;
        });

    assertThat(plant.decoy.getNamespaceIndex()).isEqualTo(oldIndex);
    assertThat(fixture.outcome(waiting).outcome()).isEqualTo(ACCEPTED);
    assertThat(plant.nodes.get("Feed")).isEqualTo(0.01);
    assertThat(plant.decoy.writes).isEmpty();
    assertThat(fixture.received(Reading.class)).as("the same value, read again").hasSize(1);
    followsChanges();
    assertThat(plant.subscriptions()).hasSize(1);
    assertThat(plant.sessions()).isEqualTo(1);
  }

  @Test
  void aSubscriptionWithoutKeepAlivesIsReplacedByExactlyOne() throws Exception {
    serve(options -> {});
    fixture.poll = LinkFixture.NEVER;
    fixture.timeout = Duration.ofSeconds(2);
    fixture.connect(plant);
    plant.loseSubscriptions();
    followsChanges();
    assertThat(plant.subscriptions()).hasSize(1);
  }

  @Test
  void aSubscriptionThatTheServerTimesOutIsReplacedAtOnce() throws Exception {
    serve(options -> {});
    fixture.poll = LinkFixture.NEVER;
    fixture.timeout = Duration.ofMinutes(10); // So that no keep-alive timeout can be the cause.
    fixture.connect(plant);
    var old = plant.milo.getSubscriptions().values().iterator().next();
    old.getSubscriptionManager()
        .sendStatusChangeNotification(old, new StatusCode(StatusCodes.Bad_Timeout));
    plant.loseSubscriptions();
    followsChanges();
    assertThat(plant.subscriptions()).hasSize(1).doesNotContain(old.getId());
  }

  @Test
  void callsAreCutToTheServersLimitsAndRefusedItemsArePolled() throws Exception {
    serve(
        options -> {
          options.nodesPerCall = 2;
          options.monitoredItems = 1;
        });
    fixture.poll = LinkFixture.NEVER;
    fixture.connect(plant);
    fixture.awaitFrames(3);
    followsChanges();
    assertThat(fixture.write(0.01).outcome()).isEqualTo(ACCEPTED);

    plant.options.nodesPerCall = 1; // Stricter than it stated.
    plant.nodes.set("Oil", 5.0);
    fixture.awaitOil(5);
    assertThat(fixture.received(LinkDown.class)).isEmpty();
  }

  @Test
  void aRevisedIntervalIsReportedAndTripsNoKeepAliveTimeout() throws Exception {
    serve(options -> options.fastestMillis = 5000);
    fixture.timeout = Duration.ofSeconds(2);
    assertThat(fixture.link(plant).check())
        .extracting(CheckResult::text)
        .contains("The server samples only every 5000 ms.");
    fixture.connect(plant);
    var first = plant.subscriptions();
    fixture.awaitFrames(100); // At least five seconds of polls.
    assertThat(plant.subscriptions()).isEqualTo(first);
  }

  @Test
  void aFullServerIsWaitedForAndOurOwnSessionWouldSoonTimeOut() throws Exception {
    serve(options -> options.sessions = 1);
    fixture.timeout = ServerSettings.LinkTiming.DEFAULT.timeout();
    try (var other = new LinkFixture()) {
      other.connect(plant);
      fixture.start(plant);
      assertThat(fixture.await(LinkDown.class).reason()).contains("no free session");
    }
    fixture.await(LinkUp.class);
    assertThat(plant.milo.getSessionManager().getAllSessions())
        .singleElement()
        .satisfies(session -> assertThat(session.getSessionTimeout()).isEqualTo(15_000));
  }

  @Test
  void aPortThatNeverAnswersIsGivenUpAndTriedAgain() throws Exception {
    plant = new PlantServer(options -> {});
    plant.nodes.reactor();
    fixture.timeout = Duration.ofSeconds(2);
    try (var unresponsive =
        new ServerSocket(plant.options.port, 5, InetAddress.getLoopbackAddress())) {
      fixture.start(plant);
      assertThat(fixture.await(LinkDown.class).reason())
          .contains("Cannot reach", ":" + unresponsive.getLocalPort(), "Timeout");
    }
    plant.start();
    fixture.awaitOil(30);
  }

  @Test
  void lostSessionsLeaveNoSocketsBehind() throws Exception {
    assumeTrue(ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean);
    var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    serve(options -> {});
    fixture.connect(plant);
    long before = system.getOpenFileDescriptorCount();
    var sessions = plant.milo.getSessionManager();
    for (int loss = 1; loss <= 4; loss++) {
      int ups = fixture.received(LinkUp.class).size();
      sessions
          .getAllSessions()
          .forEach(session -> sessions.killSession(session.getSessionId(), true));
      LinkFixture.until(() -> fixture.received(LinkUp.class).size() > ups);
    }
    LinkFixture.until(() -> system.getOpenFileDescriptorCount() <= before + 2);
    assertThat(plant.sessions()).isEqualTo(1);
  }

  /** Twice, since the first change could be seen by the read that follows a repair. */
  private void followsChanges() {
    for (double oil = 1; oil <= 2; oil++) {
      plant.nodes.set("Oil", oil);
      fixture.awaitOil(oil);
    }
  }
}
