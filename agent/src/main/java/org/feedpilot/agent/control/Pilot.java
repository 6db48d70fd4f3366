package org.feedpilot.agent.control;

import static java.util.Objects.requireNonNullElseGet;

import java.util.Arrays;
import java.util.Optional;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.Rule;
import org.feedpilot.agent.guard.Situation;
import org.feedpilot.agent.guard.Situation.Approach;
import org.feedpilot.agent.guard.Verdict;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Action;
import org.jspecify.annotations.Nullable;

/** Makes one batch's decisions: at each grid time, when asked, and whenever the guard must act. */
final class Pilot {
  /** Between decisions, the shares of an action's range that are worth a cut, and another move. */
  private static final double LEAST_CUT = 0.01;

  private static final double LEAST_MOVE = 0.05;

  /** In steps: how long a cut stands, so that a reading near its limit does not rattle the pump. */
  private static final double CALM = 0.125;

  private final Run run;
  private final Pacing pacing;
  private long sequence;
  private Mode mode;
  private @Nullable Decision last;
  private @Nullable Verdict inForce;
  private @Nullable String due;
  private int point = -1;
  private long recommendedSince;
  private boolean renewing;
  private boolean wasHeld;
  private double calmUntil;

  /** The operator's values, or those that the fallback holds. */
  private double @Nullable [] kept;

  Pilot(Run run, Mode mode, long sequence) {
    this.run = run;
    this.pacing = new Pacing(run);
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
      run.estimateIfOld();
    }
    return watch(run.situation(silent), current && !silent);
  }

  /** Stops the feeds at the end of the batch, if the agent was running them. */
  Optional<Decision> land() {
    run.estimate();
    Optional<Decision> stop = watch(run.situation(false), false);
    release();
    return stop;
  }

  private void noticeStep() {
    int now = run.process.grid().pointAt(run.hours());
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
    Situation now = run.situation(false);
    Advice advice = run.advisor.advise(run.step());
    Verdict setpoint =
        switch (mode) {
          case AUTOMATIC -> guard(now, advice.wanted());
          case MANUAL -> guard(now, hold());
          case FALLBACK -> guard(now, fallback());
          case ADVISORY -> accepted(now);
        };
    return issue(reason, advice, now, setpoint);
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
  private @Nullable Verdict accepted(Situation now) {
    if (kept == null && inForce == null) {
      return null;
    }
    Verdict verdict = guard(now, kept());
    boolean unchanged =
        kept == null && inForce != null && Arrays.equals(verdict.values(), inForce.values());
    kept = null;
    return unchanged ? null : verdict;
  }

  private Optional<Decision> watch(Situation now, boolean mayMove) {
    if (inForce == null || last == null) {
      return Optional.empty();
    }
    // In advisory mode a cut is final: only an operator raises the feed again.
    Verdict verdict = guard(now, mode == Mode.ADVISORY ? inForce.values() : inForce.wanted());
    boolean rampEnds = inForce.changedBy(Rule.RAMP) && !verdict.changedBy(Rule.RAMP);
    boolean cut = false;
    boolean moved = false;
    for (int a = 0; a < verdict.values().length; a++) {
      Action action = run.process.actions().get(a);
      double value = verdict.values()[a];
      double change = Math.abs(value - inForce.values()[a]) / (action.max() - action.min());
      boolean stageOver = !run.process.acts(run.step(), a);
      if ((verdict.cuts(a) || stageOver) && value < inForce.values()[a]) {
        cut |= change >= LEAST_CUT || value == action.idle();
      } else if (change > 0) {
        moved |= change >= LEAST_MOVE || rampEnds || (inForce.cuts(a) && !verdict.cuts(a));
      }
    }
    if (cut || (moved && mayMove && run.hours() >= calmUntil)) {
      String reason = cut ? "guard" : inForce.changedBy(Rule.RAMP) ? "ramp" : "guard released";
      return Optional.of(issue(reason, last.advice(), now, verdict));
    }
    return Optional.empty();
  }

  private Verdict guard(Situation now, double[] wanted) {
    return check(now, pacing.approach(mode, wanted), wanted);
  }

  private Verdict check(Situation now, Approach approach, double[] wanted) {
    return Guard.check(run.process, run.settings().limits(), now, approach, wanted);
  }

  private Decision issue(String reason, Advice advice, Situation now, @Nullable Verdict setpoint) {
    Verdict recommended =
        mode == Mode.AUTOMATIC && setpoint != null
            ? setpoint
            : check(now, pacing.advising(advice.wanted()), advice.wanted());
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
            now.readings(),
            run.advisor.estimate(),
            advice,
            recommended,
            Optional.ofNullable(setpoint),
            now.fed());
    return last;
  }

  private void enforce(Verdict setpoint) {
    pacing.follow(setpoint);
    inForce = setpoint;
    run.pumps.send(setpoint.values(), run.hours());
    if (setpoint.changes().stream().anyMatch(change -> change.rule().protects())) {
      calmUntil = run.hours() + CALM * run.process.grid().duration(run.step());
    }
  }

  Optional<Decision> last() {
    return Optional.ofNullable(last);
  }

  Optional<Verdict> inForce() {
    return Optional.ofNullable(inForce);
  }

  long sequence() {
    return sequence;
  }
}
