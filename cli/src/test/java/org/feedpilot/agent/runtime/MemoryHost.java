package org.feedpilot.agent.runtime;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;

/** The controller alone, with a list of events for a journal. It is far cheaper than the agent. */
final class MemoryHost implements AgentHost {
  /** Leaves room for the epochs that a sender takes after it was fenced. */
  private static final long EPOCHS_A_START = 1000;

  private record Recorded(long millis, Event event, List<Effect> effects) {}

  private final ReactorConfig config;
  private final InvariantLog log;
  private final Queue<Command> sent = new ArrayDeque<>();

  /** The events of the batch under way. */
  private final List<Recorded> record = new ArrayList<>();

  private Controller controller;
  private CommandSender sender;
  private long epoch;
  private long millis;
  private boolean diskFull;

  MemoryHost(ReactorConfig config, InvariantLog log) {
    this.config = config;
    this.log = log;
    restart();
  }

  @Override
  public void pass(Duration time) {
    millis += time.toMillis();
  }

  @Override
  public void receive(List<Signal> frame) {
    controller.eventsFor(frame, config::policy).forEach(this::handle);
  }

  @Override
  public void tick() {
    handle(new Event.Tick());
  }

  @Override
  public boolean order(Order order) {
    return handle(new Event.Operate("operator", "", order)).stream()
        .noneMatch(Effect.Refused.class::isInstance);
  }

  private List<Effect> handle(Event event) {
    List<Effect> effects = controller.handle(millis, event);
    if (event instanceof Event.Begin || !record.isEmpty()) {
      keep(event, effects);
    }
    sender.inhibit(controller.fenced());
    for (Effect effect : effects) {
      if (effect instanceof Effect.Finished) {
        record.clear();
      } else if (effect instanceof Effect.Heartbeat) {
        sender.sendHeartbeat();
      } else if (effect instanceof Effect.Decided decided) {
        sender.sendSetpoint(decided.decision(), Duration.ZERO);
      }
    }
    return effects;
  }

  /** As in the journal, a refused order is a tick, and a tick with no effects is left out. */
  private void keep(Event event, List<Effect> effects) {
    boolean tick =
        event instanceof Event.Tick || effects.stream().anyMatch(Effect.Refused.class::isInstance);
    if (!tick) {
      record.add(new Recorded(millis, event, effects));
    } else if (!effects.stream()
        .allMatch(it -> it instanceof Effect.Heartbeat || it instanceof Effect.Refused)) {
      record.add(new Recorded(millis, new Event.Tick(), effects));
    }
  }

  @Override
  public ControllerStatus status() {
    return controller.status();
  }

  @Override
  public Queue<Command> sent() {
    return sent;
  }

  @Override
  public void setDiskFull(boolean full) {
    if (full != diskFull) {
      diskFull = full;
      handle(new Event.AgentFault(full ? Optional.of("The disk is full.") : Optional.empty()));
    }
  }

  @Override
  public void restart() {
    epoch += EPOCHS_A_START;
    sender =
        new CommandSender(
            config.name(), config.process(), List.of(new InMemoryLink(sent::add)), epoch);
    Mode mode = record.isEmpty() ? config.mode() : ((Event.Begin) record.get(0).event()).mode();
    controller = new Controller(config.process(), config.settings(), mode);
    for (Recorded past : record) {
      List<String> then = setpoints(past.effects());
      List<String> now = setpoints(controller.handle(past.millis(), past.event()));
      log.require(Invariant.REPLAY, now.equals(then), () -> then + " became " + now);
    }
    if (!record.isEmpty()) {
      handle(new Event.Restart(config.settings(), config.resume()));
    }
  }

  private static List<String> setpoints(List<Effect> effects) {
    return effects.stream()
        .filter(Effect.Decided.class::isInstance)
        .map(effect -> Arrays.toString(((Effect.Decided) effect).decision().guarded().values()))
        .toList();
  }

  @Override
  public void audit() {}

  @Override
  public void close() {}
}
