package org.feedpilot.connectors.opcua;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.awaitility.Awaitility;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.opcua.ReactorTags.BatchTags;
import org.feedpilot.connectors.opcua.ReactorTags.ReadBackTag;
import org.feedpilot.connectors.opcua.ReactorTags.SensorTag;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.feedpilot.connectors.opcua.ServerSettings.LinkTiming;
import org.feedpilot.connectors.opcua.ServerSettings.Login;
import org.feedpilot.connectors.opcua.ServerSettings.SecurityMode;

/** A link for one reactor, whose settings a test may change before it starts, and its frames. */
final class LinkFixture implements AutoCloseable {
  /** A poll so rare that only the subscription can trigger a read. */
  static final Duration NEVER = ofHours(1);

  static final Map<String, BatchState> STATES =
      Map.of("idle", BatchState.IDLE, "running", BatchState.RUNNING, "3", BatchState.HELD);

  String host = "127.0.0.1";
  Duration poll = ofMillis(50);
  Duration timeout = ofSeconds(20);
  Duration heartbeatTimeout = ofSeconds(20);
  SecurityMode security = SecurityMode.NONE;
  Login login = new Login.Anonymous();
  Path pki = Path.of("unused");
  List<SensorTag> sensors = new ArrayList<>(List.of(sensor("oil", tag("Oil"))));
  List<SetpointTag> setpoints =
      new ArrayList<>(List.of(new SetpointTag("feed", tag("Feed"), 0, 0.02)));
  Optional<BatchTags> batch =
      Optional.of(new BatchTags(tag("Id"), tag("State"), tag("Time"), STATES));
  boolean cumulative;
  Optional<Tag> plantHeartbeat = Optional.empty();
  Optional<Tag> agentHeartbeat = Optional.empty();
  Optional<Tag> decidedAt = Optional.empty();

  final List<List<Signal>> frames = new CopyOnWriteArrayList<>();
  OpcUaLink link;
  private long sequence;

  static Tag tag(String name) {
    return Tag.parse(name, PlantServer.NAMESPACE);
  }

  static SensorTag sensor(String variable, Tag tag) {
    return new SensorTag(variable, tag, Optional.empty(), false);
  }

  ReactorTags tags() {
    return new ReactorTags(
        "br1",
        batch,
        sensors,
        setpoints,
        List.of(new ReadBackTag("feed", tag("Flow"), cumulative)),
        plantHeartbeat,
        agentHeartbeat,
        decidedAt);
  }

  OpcUaLink link(PlantServer plant) {
    var timing = new LinkTiming(ofMillis(20), poll, timeout, heartbeatTimeout);
    var server =
        new ServerSettings(
            "opc.tcp://" + host + ":" + plant.options.port, security, login, pki, timing);
    link = new OpcUaLink("plant", server, List.of(tags()), String::equalsIgnoreCase);
    return link;
  }

  void start(PlantServer plant) {
    link(plant).start((reactor, frame) -> frames.add(frame));
  }

  void connect(PlantServer plant) {
    start(plant);
    await(Signal.LinkUp.class);
  }

  long send(double feed, Duration lifetime) {
    link.send("br1", new Command.Setpoint("b1", 4, Map.of("feed", feed), 1, ++sequence, lifetime));
    return sequence;
  }

  Signal.Written write(double feed) {
    return outcome(send(feed, NEVER));
  }

  Signal.Written outcome(long number) {
    return await(Signal.Written.class, written -> written.sequence() == number);
  }

  <T> List<T> received(Class<T> kind) {
    return frames.stream().flatMap(List::stream).filter(kind::isInstance).map(kind::cast).toList();
  }

  <T> T await(Class<T> kind) {
    return await(kind, any -> true);
  }

  <T> T await(Class<T> kind, Predicate<T> wanted) {
    try {
      until(() -> received(kind).stream().anyMatch(wanted));
    } catch (RuntimeException e) {
      throw new AssertionError(
          "No such "
              + kind.getSimpleName()
              + " in "
              + received(Signal.class).stream().distinct().toList(),
          e);
    }
    return received(kind).stream().filter(wanted).findFirst().orElseThrow();
  }

  void awaitOil(double value) {
    await(Signal.Reading.class, Signal.Reading.of("oil", value)::equals);
  }

  /** Waits for more reads, to show that something does not happen. */
  void awaitFrames(int more) {
    int wanted = frames.size() + more;
    until(() -> frames.size() >= wanted);
  }

  static void until(Callable<Boolean> condition) {
    Awaitility.await().pollInterval(ofMillis(10)).atMost(ofSeconds(60)).until(condition);
  }

  @Override
  public void close() {
    if (link != null) {
      link.close();
    }
  }
}
