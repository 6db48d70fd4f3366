package org.feedpilot.agent.runtime;

import java.time.Duration;
import java.util.List;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Command.Notice;
import org.feedpilot.connectors.Link;
import org.feedpilot.engine.process.Bioprocess;

/** The only way from one reactor to its links. */
final class CommandSender {
  /** A decision that has waited longer than this, here or in a link, is not acted on. */
  private static final Duration LIFETIME = Duration.ofSeconds(30);

  private final String reactor;
  private final Bioprocess process;
  private final List<Link> links;
  private volatile long epoch;
  private volatile boolean inhibited;
  private long heartbeats;

  CommandSender(String reactor, Bioprocess process, List<Link> links, long epoch) {
    this.reactor = reactor;
    this.process = process;
    this.links = links;
    this.epoch = epoch;
  }

  /** Stops or allows all output, also of decisions that are still on their way to the disk. */
  synchronized void inhibit(boolean fenced) {
    if (inhibited && !fenced) {
      // An operator has taken the reactor back, so its links may outbid the other agent.
      epoch = epoch + 1;
    }
    inhibited = fenced;
  }

  void sendHeartbeat() {
    send(new Command.Heartbeat(epoch, ++heartbeats));
  }

  /** Sends a recorded decision's outputs, if it has any and is still young. */
  boolean sendSetpoint(Decision decision, Duration age) {
    Duration left = LIFETIME.minus(age);
    if (decision.outputs().isEmpty() || left.isNegative()) {
      return false;
    }
    var amounts = NamedVectors.actions(process, decision.guarded().values());
    amounts
        .keySet()
        .removeIf(
            name ->
                !process.actions().get(process.actionIndex(name)).dose()
                    || decision.outputs().getOrDefault(name, 0.0) == 0);
    return send(
        new Command.Setpoint(
            decision.batch(),
            decision.hours(),
            decision.outputs(),
            amounts,
            epoch,
            decision.sequence(),
            left));
  }

  void sendNotice(Effect effect) {
    if (effect instanceof Effect.Decided decided) {
      send(new Notice(Notice.Kind.DECISION, decided.decision().fields(process)));
    } else if (effect instanceof Effect.Alarmed alarmed) {
      send(new Notice(Notice.Kind.ALARM, alarmed.alarm().fields()));
    }
  }

  private boolean send(Command command) {
    if (inhibited) {
      return false;
    }
    links.forEach(link -> link.send(reactor, command));
    return true;
  }
}
