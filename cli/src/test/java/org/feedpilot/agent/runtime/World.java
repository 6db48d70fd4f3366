package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.Luck.Fault.ABORT;
import static org.feedpilot.agent.runtime.Luck.Fault.CLOCK_GLITCH;
import static org.feedpilot.agent.runtime.Luck.Fault.CRASH;
import static org.feedpilot.agent.runtime.Luck.Fault.DEAD_SENSOR;
import static org.feedpilot.agent.runtime.Luck.Fault.DEAF_AGENT;
import static org.feedpilot.agent.runtime.Luck.Fault.DRIFTING_SENSOR;
import static org.feedpilot.agent.runtime.Luck.Fault.FENCED;
import static org.feedpilot.agent.runtime.Luck.Fault.FULL_DISK;
import static org.feedpilot.agent.runtime.Luck.Fault.HOLD;
import static org.feedpilot.agent.runtime.Luck.Fault.LOST_LINK;
import static org.feedpilot.agent.runtime.Luck.Fault.REFUSED_WRITES;
import static org.feedpilot.agent.runtime.Luck.Fault.SPIKING_SENSOR;
import static org.feedpilot.agent.runtime.Luck.Fault.STRONG_PUMP;
import static org.feedpilot.agent.runtime.Luck.Fault.STUCK_SENSOR;
import static org.feedpilot.agent.runtime.Luck.Fault.UNCERTAIN_SENSOR;
import static org.feedpilot.agent.runtime.Luck.Fault.WEAK_PUMP;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.agent.journal.History;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;

/** A plant with bad luck and a careless operator, around one agent, batch after batch. */
final class World implements AutoCloseable {
  private static final int FRAMES_A_STEP = 3;
  private static final Duration FRAME = Duration.ofSeconds(2);

  /** The plant stops its pumps after so many frames without the agent's heartbeat. */
  private static final int WATCHDOG = 2;

  final Invariants invariants;
  private final Path store;
  private final ReactorConfig config;
  private final Bioprocess process;
  private final SplittableRandom random;
  private Host host;
  private Culture culture;
  private Luck luck;
  private double[] setpoints;
  private double[] flows;
  private double[] shown;
  private boolean agentHasPumps;
  private boolean refused;
  private boolean linkUp;
  private int unheard;

  World(Path store, ReactorConfig config, SplittableRandom random) throws SQLException {
    this.store = store;
    this.config = config;
    this.process = config.process();
    this.random = random;
    this.invariants = new Invariants(config);
    this.host = new Host(store, config);
  }

  void runBatch(String id) throws SQLException {
    Grid grid = process.grid();
    int frames = grid.steps() * FRAMES_A_STEP;
    culture = new Culture(process, new Variation(1, 1, 0, 0.02), random.nextLong());
    luck = new Luck(random, frames, process.states().size());
    setpoints = process.idle();
    flows = process.idle();
    shown = culture.read();
    agentHasPumps = false;
    invariants.batchBegins();
    for (int frame = 0; frame < frames && !luck.has(ABORT); luck.at(++frame)) {
      strike();
      exchange(id, luck.has(HOLD) ? BatchState.HELD : BatchState.RUNNING);
      int step = frame / FRAMES_A_STEP;
      double share = (frame % FRAMES_A_STEP + 1.0) / FRAMES_A_STEP;
      pump(grid.time(step) + share * grid.duration(step));
    }
    BatchState end = luck.has(ABORT) ? BatchState.ABORTED : BatchState.COMPLETE;
    luck.at(-1);
    host.mendDisk();
    exchange(id, end);
  }

  private void strike() throws SQLException {
    if (luck.begins(FULL_DISK)) {
      host.breakDisk();
    } else if (!luck.has(FULL_DISK)) {
      host.mendDisk();
      if (luck.begins(CRASH)) {
        host.close();
        host = new Host(store, config);
        invariants.restarted(true);
        linkUp = false;
      }
    }
    if (luck.begins(FENCED)) {
      host.reactor.hear(List.of(new Signal.Fenced("a newer epoch")));
      invariants.revoke();
    }
    if (random.nextDouble() < 0.06) {
      Order order = whim();
      var reply = host.reactor.order("operator", "a whim", order);
      host.settle();
      if (!reply.isCompletedExceptionally()) {
        invariants.obeyed(order);
      }
      deliver();
    }
  }

  private Order whim() {
    Action action = process.actions().get(random.nextInt(process.actions().size()));
    var status = host.reactor.snapshot().status();
    int state = random.nextInt(shown.length);
    return switch (random.nextInt(9)) {
      case 0, 1, 2 -> new Order.SetMode(Mode.AUTOMATIC);
      case 3 -> new Order.SetMode(List.of(Mode.values()).get(random.nextInt(Mode.values().length)));
      case 4 -> new Order.SetFeed(Map.of(action.name(), action.max()));
      case 5 -> new Order.SetFeed(Map.of(action.name(), action.max() * random.nextDouble(-1, 2)));
      case 6 ->
          new Order.Accept(
              status.batch().flatMap(b -> b.decision()).map(d -> d.sequence()).orElse(0L));
      case 7 ->
          new Order.Acknowledge(
              status.alarms().stream().map(a -> a.id()).findFirst().orElse("none"));
      default -> new Order.Assay(name(state), culture.truth()[state], culture.hours() * 0.95);
    };
  }

  private void exchange(String id, BatchState state) {
    host.pass(FRAME);
    if (linkUp == luck.has(LOST_LINK)) {
      linkUp = !linkUp;
      host.reactor.hear(
          List.of(linkUp ? new Signal.LinkUp("plant") : new Signal.LinkDown("plant", "no route")));
    }
    boolean heard = linkUp && !luck.has(DEAF_AGENT);
    double[] readings = sense();
    if (heard) {
      host.reactor.hear(frame(readings, id, state));
    }
    if (heard && !luck.has(CLOCK_GLITCH)) {
      invariants.told(flows);
    }
    host.settle();
    host.reactor.tick();
    host.settle();
    unheard++;
    deliver();
    boolean inCharge = unheard == 0;
    if (unheard > WATCHDOG) {
      agentHasPumps = false;
    }
    if (heard && inCharge && agentHasPumps && !refused && !luck.has(CLOCK_GLITCH)) {
      checkStops(state, readings);
    }
  }

  private void checkStops(BatchState state, double[] readings) {
    if (state != BatchState.RUNNING) {
      invariants.mustStop("in a hold or after the end", setpoints);
      return;
    }
    for (Interlock interlock : config.settings().limits().interlocks()) {
      if (interlock.trips(readings[interlock.state()])) {
        invariants.mustStop("against an interlock", setpoints);
      }
    }
  }

  /** NaN for a sensor that gives no good value. */
  private double[] sense() {
    double[] readings = culture.read();
    for (int s = 0; s < readings.length; s++) {
      if (luck.has(DEAD_SENSOR, s) || luck.has(UNCERTAIN_SENSOR, s)) {
        readings[s] = Double.NaN;
      } else if (luck.has(STUCK_SENSOR, s)) {
        readings[s] = shown[s];
      } else if (luck.has(SPIKING_SENSOR, s) && random.nextDouble() < 0.1) {
        readings[s] *= random.nextBoolean() ? 3 : 0.2;
      } else if (luck.has(DRIFTING_SENSOR, s)) {
        readings[s] *= 1 + 0.01 * luck.framesOf(DRIFTING_SENSOR);
      }
    }
    return readings;
  }

  private List<Signal> frame(double[] readings, String id, BatchState state) {
    List<Signal> frame = new ArrayList<>();
    for (int s = 0; s < readings.length; s++) {
      if (luck.has(UNCERTAIN_SENSOR, s)) {
        frame.add(new Signal.Reading(name(s), 0, Quality.UNCERTAIN, Sampled.NOW));
      } else if (Double.isNaN(readings[s])) {
        frame.add(new Signal.Reading(name(s), Double.NaN, Quality.BAD, Sampled.NOW));
      } else if (readings[s] == shown[s] && culture.hours() > 0) {
        frame.add(new Signal.Confirmed(name(s), readings[s]));
      } else {
        frame.add(Signal.Reading.of(name(s), readings[s]));
      }
    }
    shown = readings;
    for (int a = 0; a < flows.length; a++) {
      frame.add(new Signal.ReadBack(process.actions().get(a).name(), flows[a]));
    }
    frame.add(new Signal.BatchStatus(id, state, luck.has(CLOCK_GLITCH) ? 0 : culture.hours()));
    return frame;
  }

  /** Takes the agent's commands to the plant. */
  private void deliver() {
    while (!host.sent.isEmpty()) {
      Host.Sent sent = host.sent.remove();
      if (sent.command() instanceof Command.Heartbeat) {
        invariants.heartbeat();
        unheard = linkUp ? 0 : unheard;
      } else if (sent.command() instanceof Command.Setpoint setpoint) {
        invariants.write(setpoint, sent.onDisk());
        boolean taken = linkUp && !luck.has(REFUSED_WRITES);
        if (taken) {
          setpoints = setpoint.values().values().stream().mapToDouble(v -> v).toArray();
          agentHasPumps = true;
        }
        refused = !taken;
        var outcome = taken ? Signal.Outcome.ACCEPTED : Signal.Outcome.REFUSED;
        host.reactor.hear(List.of(new Signal.Written(setpoint.sequence(), outcome, "")));
      }
    }
  }

  private void pump(double until) {
    double delivery = luck.has(WEAK_PUMP) ? 0.5 : luck.has(STRONG_PUMP) ? 1.2 : 1;
    boolean running = agentHasPumps && !luck.has(HOLD);
    flows = running ? Arrays.stream(setpoints).map(v -> v * delivery).toArray() : process.idle();
    culture.advance(until, flows);
    if (running) {
      invariants.fed(setpoints, culture.truth());
    }
  }

  private String name(int state) {
    return process.states().get(state).name();
  }

  /** Stops the agent and examines its journal. */
  void audit() throws SQLException {
    host.close();
    invariants.journal(new History(store));
  }

  @Override
  public void close() throws SQLException {
    host.close();
  }
}
