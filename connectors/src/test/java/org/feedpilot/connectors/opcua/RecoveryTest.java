package org.feedpilot.connectors.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.connectors.Signal.Outcome.ACCEPTED;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Signal.LinkDown;
import org.feedpilot.connectors.Signal.LinkUp;
import org.feedpilot.connectors.Signal.Reading;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class RecoveryTest {
  private final LinkFixture rig = new LinkFixture();
  private PlantServer plant;

  private void serve(Consumer<PlantServer.Quirks> quirks) throws Exception {
    plant = new PlantServer(quirks);
    plant.nodes.reactor();
    plant.decoy.reactor();
    plant.start();
  }

  @AfterEach
  void stop() {
    rig.close();
    plant.close();
  }

  @Test
  void afterARestartThereIsOneLiveSubscriptionAndTheDecoyAtTheOldIndexGetsNoWrite()
      throws Exception {
    serve(quirks -> {});
    rig.poll = LinkFixture.NEVER;
    rig.connect(plant);
    int port = plant.quirks.port;
    var oldIndex = plant.nodes.getNamespaceIndex();

    plant.close();
    rig.await(LinkDown.class);
    long waiting = rig.send(0.01, LinkFixture.NEVER);
    serve(
        quirks -> {
          quirks.port = port;
          quirks.decoyFirst = true;
        });

    assertThat(plant.decoy.getNamespaceIndex()).isEqualTo(oldIndex);
    assertThat(rig.outcome(waiting).outcome()).isEqualTo(ACCEPTED);
    assertThat(plant.nodes.get("Feed")).isEqualTo(0.01);
    assertThat(plant.decoy.writes).isEmpty();
    assertThat(rig.heard(Reading.class)).as("the same value, read again").hasSize(1);
    followsChanges();
    assertThat(plant.subscriptions()).hasSize(1);
    assertThat(plant.sessions()).isEqualTo(1);
  }

  @Test
  void aSubscriptionThatFallsSilentIsReplacedByExactlyOne() throws Exception {
    serve(quirks -> {});
    rig.poll = LinkFixture.NEVER;
    rig.timeout = Duration.ofSeconds(2);
    rig.connect(plant);
    plant.loseSubscriptions();
    followsChanges();
    assertThat(plant.subscriptions()).hasSize(1);
  }

  @Test
  void aSubscriptionThatTheServerTimesOutIsReplacedAtOnce() throws Exception {
    serve(quirks -> {});
    rig.poll = LinkFixture.NEVER;
    rig.timeout = Duration.ofMinutes(10); // So that silence cannot be the cue.
    rig.connect(plant);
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
        quirks -> {
          quirks.nodesPerCall = 2;
          quirks.monitoredItems = 1;
        });
    rig.poll = LinkFixture.NEVER;
    rig.connect(plant);
    rig.awaitFrames(3);
    followsChanges();
    assertThat(rig.write(0.01).outcome()).isEqualTo(ACCEPTED);

    plant.quirks.nodesPerCall = 1; // Stricter than it stated.
    plant.nodes.set("Oil", 5.0);
    rig.awaitOil(5);
    assertThat(rig.heard(LinkDown.class)).isEmpty();
  }

  @Test
  void aSlowerIntervalThanWasAskedIsReportedAndNotTakenForSilence() throws Exception {
    serve(quirks -> quirks.fastestMillis = 5000);
    rig.timeout = Duration.ofSeconds(2);
    assertThat(rig.link(plant).check())
        .extracting(CheckResult::text)
        .contains("The server samples only every 5000 ms.");
    rig.connect(plant);
    var first = plant.subscriptions();
    rig.awaitFrames(100); // At least five seconds of polls.
    assertThat(plant.subscriptions()).isEqualTo(first);
  }

  @Test
  void aFullServerIsWaitedForAndOurOwnSessionWouldSoonTimeOut() throws Exception {
    serve(quirks -> quirks.sessions = 1);
    rig.timeout = ServerSettings.Timing.DEFAULT.timeout();
    try (var other = new LinkFixture()) {
      other.connect(plant);
      rig.start(plant);
      assertThat(rig.await(LinkDown.class).reason()).contains("no free session");
    }
    rig.await(LinkUp.class);
    assertThat(plant.milo.getSessionManager().getAllSessions())
        .singleElement()
        .satisfies(session -> assertThat(session.getSessionTimeout()).isEqualTo(15_000));
  }

  @Test
  void aPortThatNeverAnswersIsGivenUpAndTriedAgain() throws Exception {
    plant = new PlantServer(quirks -> {});
    plant.nodes.reactor();
    rig.timeout = Duration.ofSeconds(2);
    try (var mute = new ServerSocket(plant.quirks.port, 5, InetAddress.getLoopbackAddress())) {
      rig.start(plant);
      assertThat(rig.await(LinkDown.class).reason())
          .contains("Cannot reach", ":" + mute.getLocalPort(), "Timeout");
    }
    plant.start();
    rig.awaitOil(30);
  }

  @Test
  void lostSessionsLeaveNoSocketsBehind() throws Exception {
    assumeTrue(ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean);
    var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    serve(quirks -> {});
    rig.connect(plant);
    long before = system.getOpenFileDescriptorCount();
    var sessions = plant.milo.getSessionManager();
    for (int loss = 1; loss <= 4; loss++) {
      int ups = rig.heard(LinkUp.class).size();
      sessions
          .getAllSessions()
          .forEach(session -> sessions.killSession(session.getSessionId(), true));
      LinkFixture.until(() -> rig.heard(LinkUp.class).size() > ups);
    }
    LinkFixture.until(() -> system.getOpenFileDescriptorCount() <= before + 2);
    assertThat(plant.sessions()).isEqualTo(1);
  }

  /** Twice, since the first change could be seen by the read that follows a repair. */
  private void followsChanges() {
    for (double oil = 1; oil <= 2; oil++) {
      plant.nodes.set("Oil", oil);
      rig.awaitOil(oil);
    }
  }
}
