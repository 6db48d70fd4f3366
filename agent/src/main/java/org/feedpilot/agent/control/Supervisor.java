package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.connectors.Signal;
import org.jspecify.annotations.Nullable;

/**
 * Supervisory control: when the agent takes the pumps, renews its setpoint and gives them up. It
 * turns faults and orders into triggers of the {@link ModeMachine}, and transfers the loop.
 */
final class Supervisor {
  private static final double RETRY_SECONDS = 1;

  private final ModeMachine modes;
  private final LinkMonitor link;
  private final List<Effect> effects;
  private WriteMonitor writes = new WriteMonitor();
  private @Nullable ControlLoop latest;
  private Optional<String> agentFault = Optional.empty();

  Supervisor(ModeMachine modes, LinkMonitor link, List<Effect> effects) {
    this.modes = modes;
    this.link = link;
    this.effects = effects;
  }

  void begin(ControlLoop loop, Mode mode) {
    latest = loop;
    writes = new WriteMonitor();
    if (mode != modes.selected()) {
      modes.select(mode);
    }
  }

  void takeEnded(ControlLoop loop) {
    latest = loop;
    loop.release();
  }

  void restart(Event.Restart restart) {
    agentFault = Optional.empty();
    writes.resetFailures();
    modes.restart(restart.resume());
    if (latest != null) {
      latest.restart(restart.settings(), modes.mode());
    }
  }

  void takeAgentFault(Optional<String> reason) {
    agentFault = reason;
    reason.ifPresent(text -> shed(AlarmKind.AGENT, "", text));
  }

  /** The fault of the agent itself for which orders are refused. */
  Optional<String> agentFault() {
    return agentFault;
  }

  void select(Mode mode) {
    modes.select(mode);
    writes.resetFailures();
    if (mode == Mode.ADVISORY) {
      handOver();
    }
    updateMode();
  }

  void checkActuators(ControlLoop loop, List<Signal> frame, boolean stateChanged, double seconds) {
    boolean excused = stateChanged || writes.awaited(seconds) || loop.willWrite(modes.mode());
    ActuatorMonitor.Response response = loop.actuators.check(frame, seconds, excused);
    if (response instanceof ActuatorMonitor.Resend resend) {
      loop.resend(resend.reason());
    } else if (response instanceof ActuatorMonitor.HandOver handOver) {
      if (handOver.kind() == AlarmKind.PUMP) {
        loop.stopFeeds("pump does not follow", modes.mode(), seconds)
            .ifPresent(it -> record(it, seconds));
      }
      shed(handOver.kind(), handOver.subject(), handOver.text());
    }
  }

  void takeLinkSignal(Signal signal, double seconds) {
    link.take(signal);
    if (signal instanceof Signal.LinkUp) {
      writes.resetFailures();
      renew("link restored", seconds);
    } else if (signal instanceof Signal.LinkDown) {
      writes.resetFailures();
    } else if (signal instanceof Signal.Fenced fenced) {
      modes.fence(fenced.reason());
      handOver();
    } else if (signal instanceof Signal.Written written && latest != null) {
      takeWriteOutcome(latest, written, seconds);
    }
  }

  private void takeWriteOutcome(ControlLoop loop, Signal.Written written, double seconds) {
    boolean accepted = written.outcome() == Signal.Outcome.ACCEPTED;
    GuardResult inForce = loop.batch.pumps.inForce();
    loop.batch.pumps.written(accepted);
    if (accepted) {
      writes.accepted(written.sequence());
    } else if (writes.isFinalStop(written.sequence())) {
      finalStopFailed(written.reason());
    } else if (inForce != null && !writes.mayRetry()) {
      String text = "The plant did not take " + writes.failures() + " setpoints in a row: ";
      shed(AlarmKind.WRITES, "", text + written.reason());
    } else if (inForce != null) {
      if (modes.mode() == Mode.ADVISORY && loop.selector.retry(inForce.values())) {
        loop.scheduler.request("write failed");
      }
      renew("write failed", seconds + RETRY_SECONDS);
    }
  }

  /** No stop is sent once the plant has gone on: it could reach the next batch. */
  void leave(double seconds) {
    ControlLoop loop = running();
    if (loop != null) {
      loop.batch.close();
      loop.release();
      finish(loop, seconds);
    }
  }

  void finish(ControlLoop loop, double seconds) {
    boolean hadSetpoint = loop.batch.pumps.inForce() != null;
    Optional<Decision> stop = loop.finish(modes.mode(), seconds);
    stop.ifPresent(it -> record(it, seconds));
    if (hadSetpoint || stop.isPresent()) {
      writes.finalStop(loop.sequence());
    }
    if (hadSetpoint && stop.isEmpty() && writes.failures() > 0) {
      finalStopFailed("the last write failed");
    }
    effects.addAll(loop.batch.records.takeChanges());
    effects.add(
        new Effect.Finished(loop.batch.outcome(), ControllerStatus.Batch.of(loop, modes.mode())));
  }

  /** A batch's last stop cannot be tried again, as it might reach the next batch. */
  private void finalStopFailed(String reason) {
    String text = "The plant did not take the stop at the end of the batch: " + reason;
    modes.fault(AlarmKind.WRITES, "", text);
  }

  /** The plant may have dropped the setpoint. It is renewed with the next batch time after this. */
  void renew(String reason, double notBefore) {
    if (latest != null) {
      latest.renew(reason, modes.mode());
    }
    link.invalidateUntil(notBefore);
  }

  private void shed(AlarmKind kind, String subject, String text) {
    modes.fault(kind, subject, text);
    handOver();
  }

  /** Leaves the pumps to the plant, also in advisory mode, where an accepted value may stand. */
  private void handOver() {
    if (latest != null) {
      latest.transferTo(Mode.ADVISORY);
      latest.release();
    }
  }

  /** Returns whether the mode has changed. */
  boolean updateMode() {
    ControlLoop loop = running();
    modes.policyFit(loop == null || loop.batch.fitForPolicy());
    boolean changed = modes.takeChange();
    if (changed) {
      effects.add(new Effect.ModeChanged(modes.mode()));
      if (latest != null) {
        latest.transferTo(modes.mode());
      }
    }
    return changed;
  }

  void record(Decision decision, double seconds) {
    if (latest != null) {
      effects.addAll(latest.batch.records.takeChanges());
    }
    effects.add(new Effect.Decided(decision));
    if (decision.setpoint().isPresent()) {
      writes.sent(decision.sequence(), seconds);
    }
  }

  /** The loop of a batch that has begun and not ended. */
  @Nullable ControlLoop running() {
    return latest != null && latest.batch.open() ? latest : null;
  }

  /** The loop of the batch under way, or else of the last one. */
  @Nullable ControlLoop latest() {
    return latest;
  }
}
