package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.Optional;
import org.feedpilot.agent.control.Reconciler.ControlOutput;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardResult;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that control one batch, and the changes that concern several of them at once. A block
 * refers only to blocks that are declared above it, and none holds the mode.
 */
final class ControlLoop {
  final ActiveBatch batch;
  final ActuatorMonitor actuators;
  final BumplessTransfer transfer;
  final DecisionScheduler scheduler;
  final SetpointSelector selector;
  final Constraints constraints;
  final Reconciler reconciler;

  private @Nullable Decision last;
  private long sequence;

  /** The first of the decisions that have made the present recommendation. */
  private long recommendedSince;

  ControlLoop(ActiveBatch batch, long sequence) {
    this.batch = batch;
    this.actuators = new ActuatorMonitor(batch);
    this.transfer = new BumplessTransfer(batch);
    this.scheduler = new DecisionScheduler(batch, transfer);
    this.selector = new SetpointSelector(batch);
    this.constraints = new Constraints(batch);
    this.reconciler = new Reconciler(batch, transfer, constraints.hysteresis);
    this.sequence = sequence;
  }

  /** Makes the next decision. If it has a setpoint, that is in force from now on. */
  Decision decide(ControlOutput output, Mode mode, Advice advice, boolean silent, double seconds) {
    GuardResult setpoint = output.setpoint();
    GuardResult recommended =
        mode == Mode.AUTOMATIC && setpoint != null
            ? setpoint
            : Guard.check(
                constraints.forAdvice(advice, silent),
                transfer.forAdvice(advice.wanted()),
                advice.wanted());
    if (setpoint != null) {
      transfer.follow(setpoint);
      constraints.hysteresis.latch(setpoint);
      reconciler.sent();
      actuators.sending(setpoint.values(), seconds);
      batch.pumps.send(setpoint, batch.hours());
    }
    if (last == null || !Arrays.equals(recommended.values(), last.recommended().values())) {
      recommendedSince = sequence + 1;
    }
    last =
        new Decision(
            ++sequence,
            batch.id,
            batch.hours(),
            mode,
            output.reason(),
            batch.sensors.readings(silent),
            batch.advisor.estimate(),
            advice,
            recommended,
            Optional.ofNullable(setpoint),
            batch.totals.fed(),
            batch.totals.atMost(),
            batch.clock.offset(),
            batch.totals.takeCorrected());
    return last;
  }

  /** Stops the feeds before a faulty pump is left to the plant, if any still runs. */
  Optional<Decision> stopFeeds(String reason, Mode mode, double seconds) {
    if (last == null || !batch.isFed()) {
      return Optional.empty();
    }
    var stop = atOnce(reason, mode, batch.limits().stopped(batch.pumps.lastSent()));
    return Optional.of(decide(stop, mode, last.advice(), false, seconds));
  }

  /** Stops the feeds of a batch that has ended, if the agent was running them. */
  Optional<Decision> finish(Mode mode, double seconds) {
    batch.estimate();
    ControlOutput stop = null;
    Advice advice = batch.advisor.advise(batch.step());
    if (last != null && batch.pumps.inForce() != null) {
      GuardInput input = constraints.addTo(batch.guardInput(false, mode), mode);
      double[] wanted = selector.standing(mode);
      GuardResult allowed = Guard.check(input, transfer.approach(mode, wanted), wanted);
      stop = reconciler.betweenDecisions(mode, input, allowed, false);
      advice = last.advice();
    } else if (batch.endedByPlant() && mode != Mode.ADVISORY) {
      // After a restart, the heartbeat may have kept the last agent's setpoint in force.
      stop = atOnce("guard", mode, selector.present());
    }
    Decision decision = stop == null ? null : decide(stop, mode, advice, false, seconds);
    batch.pumps.release();
    return Optional.ofNullable(decision);
  }

  private ControlOutput atOnce(String reason, Mode mode, double[] wanted) {
    GuardInput input = constraints.addTo(batch.guardInput(false, mode), mode);
    return new ControlOutput(reason, Guard.check(input, Approach.AT_ONCE, wanted));
  }

  /** Carries out a valid order that concerns the batch. */
  void take(Order order) {
    if (order instanceof Order.Assay assay) {
      int state = batch.process.stateIndex(assay.variable());
      batch.assay(new Assays.Result(state, assay.hours(), assay.value()), assay.verified());
      scheduler.request("assay entered");
    } else if (order instanceof Order.VoidAssay voided) {
      batch.retract(batch.process.stateIndex(voided.variable()), voided.hours());
      scheduler.request("assay voided");
    } else if (order instanceof Order.SetTotal totals) {
      totals.values().forEach(batch::correctTotal);
      scheduler.request("total corrected");
    } else if (order instanceof Order.SetFeed feed) {
      order(selector.presentWith(feed.values()), "manual feed");
    } else {
      order(last().orElseThrow().recommended().values(), "advice accepted");
    }
  }

  /** Has the next decision send an operator's values. */
  void order(double[] values, String reason) {
    selector.hold(values);
    scheduler.request(reason);
  }

  /** The new mode starts from what the pumps do now. */
  void transferTo(Mode mode) {
    selector.reset();
    if (mode == Mode.ADVISORY) {
      transfer.endRamp();
      batch.pumps.release();
    } else {
      transfer.rampFromHere();
    }
    scheduler.request("mode changed to " + mode.label());
  }

  /** Forgets the setpoint in force, and stops comparing the pumps with it. */
  void release() {
    batch.pumps.release();
    actuators.release();
  }

  void restart(ControllerSettings settings, Mode mode) {
    batch.configure(settings);
    transferTo(mode);
    release();
    scheduler.request("agent restarted");
  }

  /** Asks for a fresh setpoint. An accepted value is only sent again. */
  void renew(String reason, Mode mode) {
    if (mode == Mode.ADVISORY) {
      reconciler.resend(reason);
    } else {
      scheduler.requestAfterOutage(reason);
    }
  }

  /** Accounts for the outage, if any, that a status at this batch hour has ended. */
  void resumeAfter(LinkMonitor.Outage outage, double hours) {
    if (outage == LinkMonitor.Outage.NONE) {
      return;
    }
    // After a short gap the readings count as complete, but the plant's watchdog may have acted.
    batch.unattendedUntil(outage == LinkMonitor.Outage.GAP ? batch.hours() : hours);
    if (outage != LinkMonitor.Outage.RECONNECTION) {
      reconciler.resend("plant heard again");
    }
    if (outage == LinkMonitor.Outage.SILENCE) {
      scheduler.requestAfterOutage("plant heard again");
    }
  }

  /** Whether a setpoint is about to be sent. */
  boolean willWrite(Mode mode) {
    return reconciler.resendPending() || (scheduler.pending() && mode != Mode.ADVISORY);
  }

  /** Whether the latest recommendation is the one that this decision made. */
  boolean stillRecommends(long decision) {
    return last != null && decision >= recommendedSince && decision <= sequence;
  }

  Optional<Decision> last() {
    return Optional.ofNullable(last);
  }

  long sequence() {
    return sequence;
  }
}
