package org.feedpilot.agent.runtime;

import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.journal.JournalLimits;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal.BatchState;

/** A real agent and journal on the {@link TankProcess}, with a link whose other end is the test. */
public final class AgentFixture implements AutoCloseable {
  public final Agent agent;
  final Queue<Command> sent = new ConcurrentLinkedQueue<>();
  Link.Listener plant;

  public AgentFixture(Path store) {
    this(store, false);
  }

  AgentFixture(Path store, boolean resume) {
    this(store, Clock.systemUTC(), List.of(reactor("r0", resume, "{}")));
  }

  public AgentFixture(Path store, JournalLimits limits) {
    this(store, Clock.systemUTC(), reactors(1), limits);
  }

  AgentFixture(Path store, Clock wall, List<ReactorConfig> reactors) {
    this(store, wall, reactors, JournalLimits.DEFAULT);
  }

  private AgentFixture(Path store, Clock wall, List<ReactorConfig> reactors, JournalLimits limits) {
    Map<String, Link> links = Map.of("plant", new Wire());
    agent =
        Agent.open(
            new AgentFile(
                store,
                store,
                links,
                reactors,
                Optional.empty(),
                Optional.empty(),
                "c0",
                limits,
                Optional.empty()),
            wall);
    agent.connect();
  }

  static ReactorConfig reactor(String name, boolean resume, String settings) {
    return new ReactorConfig(
        name,
        TankProcess.PROCESS,
        Optional.of(TankProcess.POLICY),
        Mode.AUTOMATIC,
        resume,
        ControllerSettings.parse(settings, TankProcess.PROCESS),
        List.of("plant"),
        Optional.empty());
  }

  static List<ReactorConfig> reactors(int count) {
    return IntStream.range(0, count).mapToObj(i -> reactor("r" + i, false, "{}")).toList();
  }

  /** Shows the first reactor these hours of batch b1, and waits until all is recorded. */
  public AgentFixture show(BatchState state, double... hours) {
    for (double hour : hours) {
      plant.accept("r0", TankProcess.frame("b1", state, hour));
    }
    double last = hours[hours.length - 1];
    until(() -> status().batch().filter(b -> b.hours() == last && b.state() == state).isPresent());
    // The reader answers in order, and so does the journal.
    first().order("", "", new Order.Acknowledge("none")).exceptionally(refused -> null).join();
    agent.note("", "test", "wait for the disk", Map.of()).exceptionally(failed -> null).join();
    return this;
  }

  public AgentFixture run(double... hours) {
    return show(BatchState.RUNNING, hours);
  }

  public Reactor first() {
    return agent.reactors().get(0);
  }

  public BatchRecord batch() {
    return agent.history().latest("r0").orElseThrow();
  }

  ControllerStatus status() {
    return first().snapshot().status();
  }

  <T extends Command> List<T> sent(Class<T> kind) {
    return sent.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  List<Double> setpointHours() {
    return sent(Command.Setpoint.class).stream().map(Command.Setpoint::hours).toList();
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(5)).until(condition);
  }

  @Override
  public void close() {
    agent.close();
  }

  private final class Wire implements Link {
    @Override
    public void start(Listener listener) {
      plant = listener;
    }

    @Override
    public void send(String reactor, Command command) {
      sent.add(command);
    }

    @Override
    public long dropped() {
      return 0;
    }

    @Override
    public List<CheckResult> check() {
      return List.of();
    }

    @Override
    public void close() {}
  }
}
