package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.ABORT;
import static org.feedpilot.agent.runtime.FaultKind.CRASH;
import static org.feedpilot.agent.runtime.FaultKind.FENCED;
import static org.feedpilot.agent.runtime.FaultKind.FRAMES_LOST;
import static org.feedpilot.agent.runtime.FaultKind.FROZEN_BROKER;
import static org.feedpilot.agent.runtime.FaultKind.FULL_DISK;
import static org.feedpilot.agent.runtime.FaultKind.HOLD;
import static org.feedpilot.agent.runtime.FaultKind.LATE_HARVEST;
import static org.feedpilot.agent.runtime.FaultKind.REFUSED_WRITES;
import static org.feedpilot.agent.runtime.Invariant.FLOOD;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Supplier;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Command.Setpoint;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;

/** Carries frames, orders and commands between plant, operator and agent, for one batch. */
final class BatchLoop {
  private static final boolean TRACE = Boolean.getBoolean("trace");
  private static final int MOST_LATE_FRAMES = 12;

  /** How often the answer to a write may lead to another write, with no time between. */
  private static final int MOST_ROUNDS = 5;

  private final FaultyPlant plant;
  private final FaultSchedule faults;
  private final RandomOperator operator;
  private final AgentHost host;
  private final ReactorConfig config;
  private final CommandInvariants commands;
  private final FeedInvariants feeds;
  private final SetpointInvariants setpoints;
  private final OrderInvariants orders;
  private final AlarmInvariants alarms;
  private final InvariantLog log;

  /** The setpoints that a frozen broker holds. */
  private final Queue<Setpoint> delayed = new ArrayDeque<>();

  private List<Alarm> active = List.of();
  private double[] written;
  private boolean taken;
  private boolean beat;
  private boolean linkUp = true;
  private boolean down;

  BatchLoop(
      FaultyPlant plant,
      RandomOperator operator,
      AgentHost host,
      ReactorConfig config,
      CommandInvariants commands,
      InvariantLog log) {
    this.plant = plant;
    this.faults = plant.faults;
    this.operator = operator;
    this.host = host;
    this.config = config;
    this.commands = commands;
    this.feeds = new FeedInvariants(plant, config.settings().limits(), log);
    this.setpoints = new SetpointInvariants(plant, config.settings().silenceSeconds(), log);
    this.orders = new OrderInvariants(plant, config.settings().limits().maxVolume(), log);
    this.alarms = new AlarmInvariants(plant, config, log);
    this.log = log;
  }

  void run() {
    commands.batchBegins();
    trace(() -> "\n" + faults + "\n" + plant.pumps.design + " " + config.settings().text());
    int frames = config.process().grid().steps() * SeededRun.FRAMES_A_STEP;
    if (faults.includes(LATE_HARVEST) && config.process().stages().size() <= 1) {
      frames += 1 + (int) (MOST_LATE_FRAMES * faults.size(LATE_HARVEST));
    }
    for (int frame = 0; frame < frames && !faults.has(ABORT); faults.at(++frame)) {
      applyHostFaults();
      exchange(faults.has(HOLD) ? BatchState.HELD : BatchState.RUNNING);
      if (!down) {
        operator.order(host.status()).ifPresent(this::give);
      }
      plant.advance(config.settings().limits().maxVolume());
      feeds.pumped();
    }
    BatchState end = faults.has(ABORT) ? BatchState.ABORTED : BatchState.COMPLETE;
    faults.clear();
    applyHostFaults();
    exchange(end);
  }

  /** The faults of the agent's own machine. A crash of one frame is a restart at once. */
  private void applyHostFaults() {
    host.pass(SeededRun.FRAME);
    if (!down) {
      host.setDiskFull(faults.has(FULL_DISK));
    }
    boolean crashes = faults.begins(CRASH) && !faults.has(FULL_DISK);
    if (crashes || down) {
      down = faults.has(CRASH) && (down || faults.size(CRASH) < 0.7);
      if (!down) {
        restart();
      }
    }
    if (faults.begins(FENCED) && !down) {
      commands.revoke();
      receive(new Signal.Fenced("a newer epoch"));
    }
  }

  private void restart() {
    BatchState recorded =
        host.status().batch().map(ControllerStatus.Batch::state).orElse(BatchState.COMPLETE);
    host.restart();
    commands.restarted(recorded != BatchState.COMPLETE && recorded != BatchState.ABORTED);
    setpoints.restarted();
    plant.reporter.agentRestarted();
    linkUp = false;
    trace(() -> "  restart");
  }

  private void exchange(BatchState state) {
    List<Signal> frame = plant.frame(state);
    boolean open = !down && plant.linkUp() && !faults.has(FROZEN_BROKER);
    boolean received = open && !faults.has(FRAMES_LOST);
    plant.reporter.received(received);
    Poll before = poll(received);
    feeds.reported(before);
    setpoints.reported(before);
    orders.reported();
    beat = false;
    if (!down && linkUp != plant.linkUp()) {
      linkUp = !linkUp;
      receive(linkUp ? new Signal.LinkUp("plant") : new Signal.LinkDown("plant", "no route"));
    }
    if (received) {
      commands.reported(plant.pumps.readBacks);
      host.receive(frame);
    }
    if (!down) {
      deliver();
      host.tick();
      deliver();
    }
    plant.pumps.watch(beat && open);
    ControllerStatus status = host.status();
    active = status.alarms().stream().filter(Alarm::active).toList();
    Poll poll = poll(received);
    if (!down
        && poll.handedOver()
        && status.mode() == Mode.ADVISORY
        && commands.granted() != Mode.ADVISORY) {
      commands.revoke();
    }
    trace(() -> describe(poll, status));
    feeds.polled(poll);
    setpoints.polled(poll);
    orders.polled(poll);
    alarms.polled(poll);
  }

  private Poll poll(boolean received) {
    return new Poll(received, beat, written, taken, commands.granted(), active);
  }

  private void give(Order order) {
    boolean accepted = host.order(order);
    trace(() -> "  " + order + (accepted ? "" : " refused"));
    orders.answered(order, accepted, host.status());
    if (accepted) {
      commands.orderAccepted(order);
      setpoints.orderAccepted(order);
    }
    if (accepted && order instanceof Order.SetTotal total) {
      total.values().keySet().forEach(name -> feeds.corrected(config.process().actionIndex(name)));
    }
    deliver();
  }

  private void receive(Signal signal) {
    host.receive(List.of(signal));
  }

  /** Takes the agent's commands to the plant, and the plant's answers back. */
  private void deliver() {
    int rounds = 0;
    do {
      if (host.sent().peek() instanceof Setpoint) {
        log.require(FLOOD, rounds + 1 < MOST_ROUNDS, () -> plant);
      }
      while (!host.sent().isEmpty()) {
        take(host.sent().remove());
      }
      while (!delayed.isEmpty() && !faults.has(FROZEN_BROKER)) {
        write(delayed.remove());
      }
    } while (!host.sent().isEmpty() && ++rounds < MOST_ROUNDS);
  }

  private void take(Command command) {
    if (command instanceof Command.Heartbeat) {
      commands.heartbeat();
      beat = true;
    } else if (command instanceof Setpoint setpoint) {
      trace(
          () ->
              "  write " + FaultyPlant.text(values(setpoint)) + " for " + setpoint.hours() + " h");
      commands.write(setpoint);
      orders.written(setpoint, host.status());
      written = values(setpoint);
      taken = false;
      delayed.add(setpoint);
    }
  }

  private void write(Setpoint setpoint) {
    taken = plant.linkUp() && !faults.has(REFUSED_WRITES);
    if (taken) {
      plant.pumps.take(values(setpoint));
    }
    setpoints.written(taken);
    var outcome = taken ? Signal.Outcome.ACCEPTED : Signal.Outcome.REFUSED;
    receive(new Signal.Written(setpoint.sequence(), outcome, ""));
  }

  private static double[] values(Setpoint setpoint) {
    return setpoint.values().values().stream().mapToDouble(value -> value).toArray();
  }

  private String describe(Poll poll, ControllerStatus status) {
    return "%s | %s%s%s, counts %s at %.2f h, %s"
        .formatted(
            plant,
            status.mode().label(),
            poll.received() ? "" : ", frame lost",
            poll.beat() ? ", beats" : "",
            status.batch().map(it -> FaultyPlant.text(it.fedAtMost())).orElse("nothing"),
            status.batch().map(ControllerStatus.Batch::hours).orElse(0.0),
            poll.alarms().stream().map(it -> it.id() + " " + it.priority()).toList());
  }

  private static void trace(Supplier<String> line) {
    if (TRACE) {
      System.out.println(line.get());
    }
  }
}
