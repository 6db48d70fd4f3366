package org.feedpilot.agent.control;

import static org.feedpilot.agent.control.ModeMachine.ModeState.ADVISORY;
import static org.feedpilot.agent.control.ModeMachine.ModeState.AUTOMATIC;
import static org.feedpilot.agent.control.ModeMachine.ModeState.DEGRADED;
import static org.feedpilot.agent.control.ModeMachine.ModeState.FALLBACK;
import static org.feedpilot.agent.control.ModeMachine.ModeState.FENCED;
import static org.feedpilot.agent.control.ModeMachine.ModeState.MANUAL;

import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.jspecify.annotations.Nullable;

/**
 * The only owner of a reactor's mode. {@link #next} is the table of all transitions.
 *
 * <p>A fault sheds control: the agent only advises, and stops its heartbeat, until an operator
 * selects a mode again.
 */
final class ModeMachine {
  /** A {@link Mode}, and why it holds where that matters. */
  enum ModeState {
    ADVISORY,
    AUTOMATIC,
    MANUAL,
    FALLBACK,
    /** Automatic is selected, but the fallback feeds while the policy is unfit. */
    DEGRADED,
    /** Advisory, and nothing at all may be sent: a newer agent commands the reactor. */
    FENCED
  }

  enum Trigger {
    SELECT_ADVISORY,
    SELECT_AUTOMATIC,
    SELECT_MANUAL,
    SELECT_FALLBACK,
    /** A sensor is overdue, the model has failed, or the batch is far from its plan. */
    POLICY_UNFIT,
    POLICY_FIT,
    /** Writes fail, a pump does not follow, a person overrides, or the journal fails. */
    FAULT,
    FENCE,
    RESTART,
    /** A restart of an agent that is configured to take control again. */
    RESUME
  }

  private ModeState state = ADVISORY;
  private Mode reported;
  private @Nullable AlarmCondition shedAlarm;

  ModeMachine(Mode initial) {
    select(initial);
    reported = initial;
  }

  static ModeState next(ModeState from, Trigger trigger) {
    return switch (trigger) {
      case SELECT_ADVISORY -> ADVISORY;
      case SELECT_AUTOMATIC -> from == DEGRADED ? DEGRADED : AUTOMATIC;
      case SELECT_MANUAL -> MANUAL;
      case SELECT_FALLBACK -> FALLBACK;
      case POLICY_UNFIT -> from == AUTOMATIC ? DEGRADED : from;
      case POLICY_FIT -> from == DEGRADED ? AUTOMATIC : from;
      case FAULT, RESTART -> from == FENCED ? FENCED : ADVISORY;
      case FENCE -> FENCED;
      // An operator's values are never resumed: they would be an old command from disk.
      case RESUME -> from == MANUAL ? ADVISORY : from;
    };
  }

  private void fire(Trigger trigger) {
    state = next(state, trigger);
  }

  /** Takes an operator's choice, which also clears the alarm of a fault. */
  void select(Mode mode) {
    shedAlarm = null;
    fire(
        switch (mode) {
          case ADVISORY -> Trigger.SELECT_ADVISORY;
          case AUTOMATIC -> Trigger.SELECT_AUTOMATIC;
          case MANUAL -> Trigger.SELECT_MANUAL;
          case FALLBACK -> Trigger.SELECT_FALLBACK;
        });
  }

  void policyFit(boolean fit) {
    fire(fit ? Trigger.POLICY_FIT : Trigger.POLICY_UNFIT);
  }

  void fault(AlarmKind kind, String subject, String text) {
    alarm(kind, subject, text);
    fire(Trigger.FAULT);
  }

  void fence(String reason) {
    alarm(AlarmKind.FENCED, "", "Another agent commands this reactor: " + reason);
    fire(Trigger.FENCE);
  }

  void restart(boolean resume) {
    Mode before = selected();
    fire(resume ? Trigger.RESUME : Trigger.RESTART);
    if (selected() != before) {
      alarm(
          AlarmKind.RESTART, "", "The agent restarted, and has left " + before.label() + " mode.");
    }
  }

  private void alarm(AlarmKind kind, String subject, String cause) {
    if (!fenced()) {
      String text = cause + (cause.endsWith(".") ? "" : ".") + " Choose a mode to go on.";
      shedAlarm = new AlarmCondition(kind, subject, Priority.HIGH, text, 0);
    }
  }

  Mode mode() {
    return switch (state) {
      case ADVISORY, FENCED -> Mode.ADVISORY;
      case AUTOMATIC -> Mode.AUTOMATIC;
      case MANUAL -> Mode.MANUAL;
      case FALLBACK, DEGRADED -> Mode.FALLBACK;
    };
  }

  /** The mode that holds while the policy is fit. */
  Mode selected() {
    return state == DEGRADED ? Mode.AUTOMATIC : mode();
  }

  /** Whether the mode differs from what it was at the last call. */
  boolean takeChange() {
    boolean changed = mode() != reported;
    reported = mode();
    return changed;
  }

  boolean fenced() {
    return state == FENCED;
  }

  /** Why control was shed, until a mode is selected. */
  Optional<AlarmCondition> shedAlarm() {
    return Optional.ofNullable(shedAlarm);
  }
}
