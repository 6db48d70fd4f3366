package org.feedpilot.agent.control;

import static java.util.Objects.requireNonNullElseGet;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardInput.Approach;
import org.feedpilot.agent.guard.GuardInput.Cap;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/** Makes one batch's decisions: at each grid time, when asked, and whenever the guard must act. */
final class Pilot {
  /** Between decisions, the shares of an action's range that are worth a cut, and another move. */
  private static final double LEAST_CUT = 0.01;

  private static final double LEAST_MOVE = 0.05;

  private final ActiveBatch run;
  private final BumplessTransfer pacing;
  private final Hysteresis hysteresis;
  private final LimitPredictor lookahead;

  /** What the look-ahead allows until the next estimate. */
  private List<Cap> limited = List.of();

  private @Nullable String resending;
  private long sequence;
  private Mode mode;
  private @Nullable Decision last;
  private @Nullable GuardResult inForce;
  private @Nullable String due;
  private int point = -1;
  private long recommendedSince;
  private boolean renewing;
  private boolean wasHeld;
  private double calmUntil;

  /** The operator's values, or those that the fallback holds. */
  private double @Nullable [] kept;

  Pilot(ActiveBatch run, Mode mode, long sequence) {
    this.run = run;
    this.pacing = new BumplessTransfer(run);
    this.hysteresis = new Hysteresis(run);
    this.lookahead = new LimitPredictor(run);
    this.mode = mode;
    this.sequence = sequence;
  }

  /** Asks for a decision as soon as the plant's time is known. */
  void ask(String reason) {
    due = reason;
  }

  /** Hands the pump over. Whoever takes it starts from what it does now. */
  void transfer(Mode next) {
    mode = next;
    kept = null;
    pacing.endRamp();
    if (next == Mode.ADVISORY) {
      release();
    } else {
      pacing.rampFromHere();
    }
    ask("mode changed to " + next.label());
  }

  /** Forgets the setpoint in force: the plant has the pump, or may have. */
  void release() {
    run.pumps.release();
    inForce = null;
    resending = null;
  }

  /** Takes an operator's values. */
  void keep(double[] values) {
    kept = values;
    ask("manual feed");
  }

  /** Takes the latest recommendation as an operator's values. */
  void accept() {
    last().ifPresent(decision -> kept = decision.recommended().values());
    ask("advice accepted");
  }

  /** Whether the latest recommendation is the one that this decision made. */
  boolean stillRecommends(long decision) {
    return last != null && decision >= recommendedSince && decision <= sequence;
  }

  /** Asks for a decision after a gap, in which the plant may have taken the pump back. */
  void renew(String reason) {
    renewing = true;
    ask(reason);
  }

  /** Sends the setpoint in force again, as soon as the plant's time is known. */
  void resend(String reason) {
    resending = inForce == null ? null : reason;
  }

  /** Whether a setpoint is about to go. */
  boolean renewing() {
    return resending != null || (due != null && mode != Mode.ADVISORY);
  }

  /** Why the guard would stop an action that an operator wants to run, if it would. */
  Optional<String> wouldStop(Map<String, Double> ordered) {
    GuardInput now = run.situation(false, true).and(hysteresis.caps());
    return check(now, Approach.AT_ONCE, OrderValidator.changed(kept(), ordered, run.process))
        .changes()
        .stream()
        .filter(change -> change.rule() == GuardRule.STAGE || change.rule().protects())
        .filter(change -> ordered.containsKey(name(change.action())))
        .filter(
            change ->
                change.rule() == GuardRule.NOT_RUNNING
                    || change.to() == run.process.idle()[change.action()])
        .map(
            change ->
                "The guard would stop %s at once: %s."
                    .formatted(name(change.action()), change.rule().text()))
        .findFirst();
  }

  private String name(int action) {
    return run.process.actions().get(action).name();
  }

  /** Sends an accepted value once more, as its write has failed. */
  void repeat() {
    if (mode == Mode.ADVISORY && inForce != null) {
      kept = inForce.values();
      ask("write failed");
    }
  }

  /** The values that an operator's change starts from. */
  double[] kept() {
    return kept != null ? kept : requireNonNullElseGet(run.actual(), this::resting);
  }

  /**
   * Decides, if there is cause.
   *
   * @param current whether the batch time can be trusted as the present; if not, only a cut is made
   */
  Optional<Decision> fly(boolean current, boolean silent) {
    if (current && !silent) {
      noticeStep();
      noticeHold();
      if (due != null) {
        return Optional.of(decide(due));
      }
      if (run.estimateIfOld() && inForce != null) {
        limited = lookAhead(mode == Mode.ADVISORY ? inForce.values() : inForce.wanted());
      }
      hysteresis.update(run.situation(false, mode == Mode.MANUAL));
    }
    return watch(silent, current && !silent);
  }

  private GuardInput situation(boolean silent) {
    GuardInput now = run.situation(silent, mode == Mode.MANUAL).and(hysteresis.caps());
    // An operator outranks the operating limits, or a probe that sticks high would end all feeding.
    return mode == Mode.MANUAL ? now : now.and(limited).and(lookahead.stops());
  }

  private List<Cap> lookAhead(double[] wanted) {
    return lookahead.cuts(run.process.admissible(run.step(), wanted, null));
  }

  /** Whether the setpoint in force runs a feed that a stop would end. */
  boolean feeds() {
    GuardLimits limits = run.settings().limits();
    double[] values = inForce().map(GuardResult::values).orElse(new double[0]);
    return IntStream.range(0, values.length)
        .anyMatch(a -> limits.isFeed(a) && values[a] > limits.onStop()[a]);
  }

  /** Stops the feeds before a pump that misbehaves is left to the plant, if any still runs. */
  Optional<Decision> stop(String reason) {
    if (inForce == null || last == null || !feeds()) {
      return Optional.empty();
    }
    GuardResult stop = check(situation(false), Approach.AT_ONCE, run.stopped(inForce.values()));
    return Optional.of(issue(reason, last.advice(), false, stop));
  }

  /** Stops the feeds at the end of the batch, if the agent was running them. */
  Optional<Decision> land(boolean mayStop) {
    run.estimate();
    Optional<Decision> stop = watch(false, false);
    // After a restart, the heartbeat may have kept the last agent's setpoint in force.
    if (mayStop && inForce == null && mode != Mode.ADVISORY) {
      GuardResult stopped = check(situation(false), Approach.AT_ONCE, kept());
      stop = Optional.of(issue("guard", run.advisor.advise(run.step()), false, stopped));
    }
    release();
    return stop;
  }

  private void noticeStep() {
    int now = run.point();
    if (now != point) {
      boolean joining = point < 0 && now > 0;
      point = now;
      pacing.startHere();
      pacing.cap(null);
      due = joining ? "joined the batch" : "decision time";
    }
  }

  private void noticeHold() {
    boolean held = run.state() == BatchState.HELD;
    if (held != wasHeld) {
      ask(held ? "batch held" : "hold released");
      pacing.cap(held ? null : run.advisor.advise(run.step()).nominal());
      if (!held) {
        pacing.rampFromHere();
      }
    }
    wasHeld = held;
  }

  private Decision decide(String reason) {
    if (renewing && mode != Mode.ADVISORY && run.pumps.overridden(run.settings().pumpTolerance())) {
      release();
    }
    renewing = false;
    if (inForce == null) {
      pacing.startHere();
      if (mode != Mode.ADVISORY && (last != null || point > 0)) {
        pacing.rampFromHere();
      }
    }
    due = null;
    run.estimate();
    hysteresis.update(run.situation(false, mode == Mode.MANUAL));
    Advice advice = run.advisor.advise(run.step());
    double[] wanted =
        switch (mode) {
          case AUTOMATIC -> advice.wanted();
          case MANUAL -> hold();
          case FALLBACK -> fallback();
          case ADVISORY -> kept();
        };
    run.excursion.decided(mode == Mode.AUTOMATIC && withholds(wanted), run.hours());
    limited = lookAhead(wanted);
    GuardInput now = situation(false);
    return issue(reason, advice, false, mode == Mode.ADVISORY ? accepted(now) : guard(now, wanted));
  }

  /** Whether the law gives none of a feed that its plan clearly has. */
  private boolean withholds(double[] wanted) {
    double[] plan = run.advisor.nominal(run.step());
    return IntStream.range(0, plan.length)
        .filter(run.settings().limits()::isFeed)
        .anyMatch(a -> wanted[a] <= 0 && plan[a] > LEAST_MOVE * run.process.actions().get(a).max());
  }

  private double[] hold() {
    kept = kept();
    return kept;
  }

  private double[] fallback() {
    return switch (run.settings().fallback()) {
      case RECIPE -> run.process.recipe(run.step());
      case HOLD -> hold();
      case STOP -> run.stopped(hold());
    };
  }

  private double[] resting() {
    return run.stopped(run.advisor.usual(run.step()));
  }

  /** An accepted value is sent once, and again only if the guard changes it. */
  private @Nullable GuardResult accepted(GuardInput now) {
    if (kept == null && inForce == null) {
      return null;
    }
    GuardResult verdict = guard(now, kept());
    boolean unchanged =
        kept == null
            && resending == null
            && inForce != null
            && Arrays.equals(verdict.values(), inForce.values());
    kept = null;
    return unchanged ? null : verdict;
  }

  private Optional<Decision> watch(boolean silent, boolean mayMove) {
    if (inForce == null || last == null) {
      return Optional.empty();
    }
    GuardInput now = situation(silent);
    // In advisory mode a cut is final: only an operator raises the feed again.
    GuardResult verdict = guard(now, mode == Mode.ADVISORY ? inForce.values() : inForce.wanted());
    boolean rampEnds = inForce.changedBy(GuardRule.RAMP) && !verdict.changedBy(GuardRule.RAMP);
    boolean cut = false;
    boolean moved = false;
    for (int a = 0; a < verdict.values().length; a++) {
      Action action = run.process.actions().get(a);
      double value = verdict.values()[a];
      double change = Math.abs(value - inForce.values()[a]) / (action.max() - action.min());
      boolean stops = value == run.settings().limits().onStop()[a];
      boolean stageOver = !run.process.acts(run.step(), a);
      // A ramp may reach the stop by itself, so that no rule has to cut.
      boolean overdue = stageOver || (stops && !now.running());
      if ((verdict.cuts(a) || overdue) && (value < inForce.values()[a] || (stops && change > 0))) {
        cut |= change >= LEAST_CUT || stops || value == action.idle();
      } else if (change > 0) {
        moved |= change >= LEAST_MOVE || rampEnds || (inForce.cuts(a) && !verdict.cuts(a));
      }
    }
    if (cut || (moved && mayMove && run.hours() >= calmUntil)) {
      String reason = cut ? "guard" : inForce.changedBy(GuardRule.RAMP) ? "ramp" : "guard released";
      return Optional.of(issue(reason, last.advice(), silent, verdict));
    }
    if (resending != null && mayMove) {
      GuardResult same = guard(now, inForce.values());
      var again = new GuardResult(inForce.wanted(), same.values(), changes(inForce, same));
      return Optional.of(issue(resending, last.advice(), silent, again));
    }
    return Optional.empty();
  }

  private static List<GuardResult.Change> changes(GuardResult first, GuardResult then) {
    return Stream.concat(first.changes().stream(), then.changes().stream()).toList();
  }

  private GuardResult guard(GuardInput now, double[] wanted) {
    return check(now, pacing.approach(mode, wanted), wanted);
  }

  private GuardResult check(GuardInput now, Approach approach, double[] wanted) {
    return Guard.check(run.process, run.settings().limits(), now, approach, wanted);
  }

  private Decision issue(
      String reason, Advice advice, boolean silent, @Nullable GuardResult setpoint) {
    GuardResult recommended =
        mode == Mode.AUTOMATIC && setpoint != null
            ? setpoint
            : check(
                run.situation(silent, false)
                    .and(hysteresis.caps())
                    .and(lookahead.stops())
                    .and(lookAhead(advice.wanted())),
                pacing.advising(advice.wanted()),
                advice.wanted());
    if (setpoint != null) {
      enforce(setpoint);
    }
    if (last == null || !Arrays.equals(recommended.values(), last.recommended().values())) {
      recommendedSince = sequence + 1;
    }
    last =
        new Decision(
            ++sequence,
            run.id,
            run.hours(),
            mode,
            reason,
            silent ? SensorMonitor.unknown(run.process.states().size()) : run.sensors.readings(),
            run.advisor.estimate(),
            advice,
            recommended,
            Optional.ofNullable(setpoint),
            run.fed(),
            run.fedAtMost(),
            run.clock.offset(),
            run.takeCorrected());
    return last;
  }

  private void enforce(GuardResult setpoint) {
    pacing.follow(setpoint);
    hysteresis.latch(setpoint);
    resending = null;
    inForce = setpoint;
    run.pumps.send(setpoint.values(), run.hours());
    if (setpoint.changes().stream().anyMatch(change -> change.rule().protects())) {
      calmUntil = run.hours() + Hysteresis.DWELL * run.process.grid().duration(run.step());
    }
  }

  Optional<Decision> last() {
    return Optional.ofNullable(last);
  }

  Optional<GuardResult> inForce() {
    return Optional.ofNullable(inForce);
  }

  long sequence() {
    return sequence;
  }
}
