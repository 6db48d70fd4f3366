package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that control one batch, and the output stage that turns what the guard allows into a
 * decision. A block refers only to blocks that are declared above it, and none holds the mode.
 *
 * <p>Between decisions a deadband keeps small changes from the pump. A setpoint is a level, so it
 * is simply sent again whenever the plant may not hold it.
 */
final class ControlLoop {
  /** The deadbands, as shares of an action's range: for a cut, and for any other move. */
  private static final double LEAST_CUT = 0.01;

  private static final double LEAST_MOVE = 0.05;

  /** Why a decision is recorded, and its setpoint if it has one. */
  record ControlOutput(String reason, @Nullable GuardResult setpoint) {}

  final ActiveBatch batch;
  final ReadingRouter readings;
  final ActuatorMonitor actuators;
  final BumplessTransfer transfer;
  final DecisionScheduler scheduler;
  final SetpointSelector selector;
  final Hysteresis hysteresis;
  final LimitPredictor predictor;
  final Dosing doses;
  final Inventory inventory;
  private @Nullable String resendReason;

  private @Nullable Decision last;
  private long sequence;

  /** The first of the decisions that have made the present recommendation. */
  private long recommendedSince;

  ControlLoop(Bioprocess process, Event.Begin begin) {
    this.batch = new ActiveBatch(process, begin);
    this.readings = new ReadingRouter(batch);
    this.actuators = new ActuatorMonitor(batch);
    this.transfer = new BumplessTransfer(batch);
    this.scheduler = new DecisionScheduler(batch, transfer);
    this.selector = new SetpointSelector(batch);
    this.hysteresis = new Hysteresis(batch);
    this.predictor = new LimitPredictor(batch);
    this.doses = new Dosing(batch);
    this.inventory = new Inventory(batch, doses);
    this.sequence = begin.sequence();
  }

  /** Takes a frame. What was given before it counts first, since its readings show that already. */
  void take(List<Signal> frame, @Nullable BatchStatus status, double hours, double seconds) {
    if (batch.advance(frame, status, hours, seconds)) {
      doses.take(frame, !Double.isNaN(hours));
      inventory.followLog();
      readings.read(frame, !Double.isNaN(hours));
    }
  }

  /** Adds the caps that take a memory or a model to find, since the guard has neither. */
  GuardInput withCaps(GuardInput plant, Mode mode) {
    GuardInput latched = plant.and(hysteresis.caps());
    // An operator outranks the operating limits, or a probe that sticks high would end all feeding.
    return mode == Mode.MANUAL
        ? latched
        : latched.and(predictor.predicted()).and(predictor.stops());
  }

  /** In advisory mode an accepted value is sent once, and again only if there is cause. */
  ControlOutput atDecision(String reason, Mode mode, GuardResult allowed) {
    GuardResult inForce = batch.pumps.inForce();
    boolean changed = inForce != null && !Arrays.equals(allowed.values(), inForce.values());
    boolean write = mode != Mode.ADVISORY || selector.takeAccepted() || changed || resendPending();
    return new ControlOutput(reason, write ? allowed : null);
  }

  /** A cut is written at any time, and anything else only while the batch time is live. */
  @Nullable ControlOutput betweenDecisions(
      Mode mode, GuardInput input, GuardResult allowed, boolean live) {
    GuardResult inForce = Objects.requireNonNull(batch.pumps.inForce());
    boolean ramping = inForce.changedBy(GuardRule.RAMP);
    boolean rampEnds = ramping && !allowed.changedBy(GuardRule.RAMP);
    boolean cut = false;
    boolean moved = false;
    String doseReason = null;
    for (int a = 0; a < allowed.values().length; a++) {
      Action action = batch.process.actions().get(a);
      double value = allowed.values()[a];
      if (action.dose()) {
        boolean on = batch.pumps.lastSent()[a] > 0;
        if (batch.settings().pumpsDose(a) && on != (value > 0) && (on || live)) {
          doseReason = !on ? "dose goes on" : allowed.cuts(a) ? "guard" : "dose given";
        }
        continue;
      }
      double change = Math.abs(value - inForce.values()[a]) / action.range();
      boolean stops = value == batch.limits().onStop()[a];
      // A ramp may reach the stop by itself, so that no rule has to cut.
      boolean overdue = !batch.process.acts(batch.step(), a) || (stops && !input.running());
      if ((allowed.cuts(a) || overdue) && (value < inForce.values()[a] || (stops && change > 0))) {
        cut |= change >= LEAST_CUT || stops || value == action.idle();
      } else if (change > 0) {
        moved |= change >= LEAST_MOVE || rampEnds || (inForce.cuts(a) && !allowed.cuts(a));
      }
    }
    if (cut || (moved && live && hysteresis.dwellIsOver())) {
      return new ControlOutput(cut ? "guard" : ramping ? "ramp" : "guard released", allowed);
    }
    if (doseReason != null) {
      return new ControlOutput(doseReason, again(mode, input));
    }
    if (resendReason == null || !live) {
      return null;
    }
    return new ControlOutput(resendReason, again(mode, input));
  }

  /** The setpoint in force through the guard once more, with the doses as they stand now. */
  private GuardResult again(Mode mode, GuardInput input) {
    GuardResult inForce = Objects.requireNonNull(batch.pumps.inForce());
    IntPredicate isDose = a -> batch.process.actions().get(a).dose();
    double[] standing = doses.wanted(selector.standing(mode), mode);
    double[] values = inForce.values().clone();
    Arrays.setAll(values, a -> isDose.test(a) ? standing[a] : values[a]);
    return inForce.then(Guard.check(input, transfer.approach(mode, values), values), isDose);
  }

  /** Makes the next decision. If it has a setpoint, that is in force from now on. */
  Decision decide(ControlOutput output, Mode mode, Advice advice, boolean silent, double seconds) {
    GuardResult setpoint = output.setpoint();
    GuardResult recommended =
        mode == Mode.AUTOMATIC && setpoint != null
            ? setpoint
            : recommend(selector.recommend(advice), silent);
    boolean inControl = mode == Mode.AUTOMATIC || mode == Mode.FALLBACK;
    doses.decided((inControl && setpoint != null ? setpoint : recommended).values());
    Map<String, Double> outputs =
        setpoint == null ? doses.sendStops(sequence + 1) : send(setpoint, mode, seconds);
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
            outputs,
            Outlook.of(
                batch, (setpoint == null ? recommended : setpoint).values(), doses.status(mode)),
            inventory.fed(),
            inventory.fedAtMost(),
            batch.clock.offset(),
            batch.totals.takeCorrected());
    return last;
  }

  /** Puts a setpoint in force, and returns what the links are to write. */
  private Map<String, Double> send(GuardResult setpoint, Mode mode, double seconds) {
    transfer.follow(setpoint);
    hysteresis.latch(setpoint);
    resendReason = null;
    double[] rates = doses.send(setpoint, mode, sequence + 1);
    actuators.sending(rates, seconds);
    batch.pumps.send(setpoint, rates, batch.hours());
    return doses.withoutThoseByHand(NamedVectors.actions(batch.process, rates));
  }

  /** What automatic mode would make of this advice, but with no ramp. */
  private GuardResult recommend(double[] advice, boolean silent) {
    double[] wanted = doses.advised(advice);
    GuardInput latched = inventory.guardInput(silent, Mode.AUTOMATIC).and(hysteresis.caps());
    GuardInput input = latched.and(predictor.stops()).and(predictor.cuts(latched, wanted));
    return Guard.check(input, transfer.forAdvice(wanted), wanted);
  }

  /** Stops the feeds before a faulty pump is left to the plant, if any still runs. */
  Optional<Decision> stopFeeds(String reason, Mode mode, double seconds) {
    if (last == null || !batch.isFed()) {
      return Optional.empty();
    }
    var stop =
        new ControlOutput(reason, atOnce(mode, batch.limits().stopped(batch.pumps.lastSent())));
    return Optional.of(decide(stop, mode, last.advice(), false, seconds));
  }

  /** Stops the feeds of a batch that has ended, if the agent was running them. */
  Optional<Decision> finish(Mode mode, double seconds) {
    batch.estimate();
    ControlOutput stop = null;
    Advice advice = batch.advise();
    if (last != null && batch.pumps.inForce() != null) {
      GuardInput input = withCaps(inventory.guardInput(false, mode), mode);
      double[] wanted = doses.wanted(selector.standing(mode), mode);
      GuardResult allowed = Guard.check(input, transfer.approach(mode, wanted), wanted);
      stop = betweenDecisions(mode, input, allowed, false);
      advice = last.advice();
    } else if (batch.endedByPlant() && mode != Mode.ADVISORY) {
      // After a restart, the heartbeat may have kept the last agent's setpoint in force.
      stop = new ControlOutput("guard", atOnce(mode, selector.present()));
    } else if (doses.needsStop()) {
      stop = new ControlOutput("dose stopped", null);
    }
    Decision decision = stop == null ? null : decide(stop, mode, advice, false, seconds);
    batch.pumps.release();
    doses.finish();
    return Optional.ofNullable(decision);
  }

  /** What the guard allows of these values, with no rate limit or ramp. */
  GuardResult atOnce(Mode mode, double[] wanted) {
    return Guard.check(withCaps(inventory.guardInput(false, mode), mode), Approach.AT_ONCE, wanted);
  }

  /** Asks for the setpoint in force to be sent again, as soon as the batch time is live. */
  void resend(String reason) {
    resendReason = reason;
  }

  private boolean resendPending() {
    return resendReason != null && batch.pumps.inForce() != null;
  }

  /** The new mode starts from what the pumps do now. */
  void transferTo(Mode mode) {
    selector.reset();
    if (mode == Mode.ADVISORY) {
      transfer.endRamp();
      doses.hold();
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
    doses.interrupt(true);
    transferTo(mode);
    release();
    scheduler.request("agent restarted");
  }

  /** Asks for a fresh setpoint. An accepted value is only sent again. */
  void renew(String reason, Mode mode) {
    if (mode == Mode.ADVISORY) {
      resend(reason);
    } else {
      scheduler.requestAfterOutage(reason);
    }
  }

  /** Accounts for the outage, if any, that a status at this batch hour has ended. */
  void resumeAfter(LinkMonitor.Outage outage, boolean disconnected, double hours) {
    if (outage == LinkMonitor.Outage.NONE || !batch.settings().linked()) {
      return;
    }
    doses.interrupt(disconnected);
    // After a short gap the readings count as complete, but the plant's watchdog may have acted.
    batch.unattendedUntil(outage == LinkMonitor.Outage.GAP ? batch.hours() : hours);
    if (outage != LinkMonitor.Outage.RECONNECTION) {
      resend("plant heard again");
    }
    if (outage == LinkMonitor.Outage.SILENCE) {
      scheduler.requestAfterOutage("plant heard again");
    }
  }

  /** Whether a setpoint is about to be sent. */
  boolean willWrite(Mode mode) {
    return resendPending() || (scheduler.pending() && mode != Mode.ADVISORY);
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
