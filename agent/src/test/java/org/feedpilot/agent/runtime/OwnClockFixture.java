package org.feedpilot.agent.runtime;

import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.DosedTank;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.Bioprocess;

/** A real agent and journal on the {@link DosedTank}, whose two clocks and plant are the test's. */
public final class OwnClockFixture implements AutoCloseable {
  final Queue<Command.Setpoint> setpoints = new ConcurrentLinkedQueue<>();

  public Agent agent;

  // What the next start reads from the files.
  Bioprocess process = DosedTank.PROCESS;
  Optional<NamedPolicy> policy = Optional.of(DosedTank.POLICY);
  String settings = "{alarms: {delay_seconds: 0}}";

  private final AtomicLong nanos = new AtomicLong();
  private final AtomicReference<Instant> origin =
      new AtomicReference<>(Instant.parse("2027-03-01T08:00:00Z"));
  private final Path store;
  private final PlantFeatures plant;
  private InMemoryLink link;

  public OwnClockFixture(Path store, PlantFeatures plant) {
    this.store = store;
    this.plant = plant;
    open();
  }

  private void open() {
    boolean linked = !plant.equals(PlantFeatures.NONE);
    link =
        new InMemoryLink(
            command -> {
              if (command instanceof Command.Setpoint setpoint) {
                setpoints.add(setpoint);
              }
            });

    var reactor =
        new ReactorConfig(
            "r0",
            process,
            policy,
            linked ? Mode.AUTOMATIC : Mode.ADVISORY,
            true,
            ControllerSettings.parse(settings, process),
            linked ? List.of("plc") : List.of(),
            Optional.empty(),
            plant);
    var file =
        new AgentFile(
            store,
            store,
            linked ? Map.of("plc", link) : Map.of(),
            List.of(reactor),
            Optional.empty(),
            Optional.empty(),
            "c0");
    InstantSource source = this::wall;
    agent = Agent.open(file, source.withZone(ZoneOffset.UTC), nanos::get);
    agent.connect();
  }

  /** Stops the agent, and starts it when the wall clock has moved by so many hours. */
  void restartAfter(double hours) {
    agent.close();
    moveWallClock(hours);
    origin.set(wall());
    nanos.set(0);
    open();
    settle();
  }

  public void pass(double hours) {
    nanos.addAndGet(Math.round(hours * 3.6e12));
    settle();
  }

  void moveWallClock(double hours) {
    origin.set(origin.get().plusMillis(Math.round(hours * 3.6e6)));
  }

  Instant wall() {
    return origin.get().plusNanos(nanos.get());
  }

  /** Shows a culture of this volume and product, and whatever the plant says of its batch. */
  void show(double volume, double product, Signal... batch) {
    List<Signal> frame =
        new ArrayList<>(
            List.of(Signal.Reading.of("volume", volume), Signal.Reading.of("product", product)));
    frame.addAll(List.of(batch));
    link.deliver("r0", frame);
    settle();
  }

  public void order(Order order) {
    agent.reactors().get(0).order("ana", "a test", order).join();
  }

  /** The mailbox is read in order, and so is the journal written. */
  void settle() {
    agent
        .reactors()
        .get(0)
        .order("", "", new Order.Acknowledge("none"))
        .exceptionally(refused -> null)
        .join();
    agent.note("", "test", "wait for the disk", Map.of()).join();
  }

  ControllerStatus status() {
    return agent.reactors().get(0).snapshot().status();
  }

  public ControllerStatus.Batch batch() {
    return status().batch().orElseThrow();
  }

  List<String> alarms() {
    return status().alarms().stream().filter(Alarm::active).map(Alarm::id).toList();
  }

  @Override
  public void close() {
    agent.close();
  }
}
