package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.Invariant.ASSAY;
import static org.feedpilot.agent.runtime.Invariant.ORDER;

import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Command.Setpoint;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;

/** Judges whether the orders that the agent accepts in one batch take effect. */
final class OrderInvariants {
  /** An order's setpoint may wait for the plant's time for so many polls. */
  private static final int WAITING_POLLS = 2;

  /** As a share of max_volume. */
  private static final double NEARLY_FULL = 0.1;

  private final FaultyPlant plant;
  private final double maxVolume;
  private final Bioprocess process;
  private final InvariantLog log;
  private Order waiting;
  private int polls;
  private int step;

  OrderInvariants(FaultyPlant plant, double maxVolume, InvariantLog log) {
    this.maxVolume = maxVolume;
    this.plant = plant;
    this.process = plant.setup.process();
    this.log = log;
  }

  void answered(Order order, boolean accepted, ControllerStatus status) {
    if (order instanceof Order.Assay assay && assay.value() == RandomOperator.IMPOSSIBLE) {
      log.require(ASSAY, !accepted, () -> order);
    } else if (accepted && order instanceof Order.VoidAssay voided) {
      var standing =
          status.batch().orElseThrow().assays().of(process.stateIndex(voided.variable()));
      log.require(
          ASSAY, standing.stream().noneMatch(it -> it.hours() == voided.hours()), () -> order);
    } else if (accepted && (order instanceof Order.SetFeed || order instanceof Order.Accept)) {
      waiting = order;
      polls = 0;
      step = plant.culture.step();
    } else if (accepted && order instanceof Order.SetMode) {
      waiting = null;
    }
  }

  void written(Setpoint setpoint, ControllerStatus status) {
    if (waiting instanceof Order.SetFeed feed && (polls == 0 || !overtaken())) {
      boolean alarmed =
          status.alarms().stream().anyMatch(it -> it.active() && it.priority() == Priority.HIGH);
      feed.values().forEach((name, ordered) -> carriedOut(name, ordered, setpoint, alarmed));
    }
    waiting = null;
  }

  /**
   * A rate limit may slow it, and the guard may lessen it with a high alarm. Only a change may stop
   * it: a later frame, or the fresh estimate of a vessel that is nearly full.
   */
  private void carriedOut(String name, double ordered, Setpoint setpoint, boolean alarmed) {
    double value = setpoint.values().get(name);
    boolean paced = Double.isFinite(process.actions().get(process.actionIndex(name)).maxRise());
    boolean late = polls > 0;
    boolean full = plant.culture.volume() > (1 - NEARLY_FULL) * maxVolume;
    boolean holds =
        value == ordered || (value > 0 && (paced || alarmed)) || ((late || full) && alarmed);
    log.require(ORDER, holds, () -> name + " " + ordered + " became " + value + " at " + plant);
  }

  /** Whether the batch has been held, or has entered another stage, since the order. */
  private boolean overtaken() {
    return plant.shown.state() != BatchState.RUNNING
        || process.acts(step, 0) != process.acts(plant.culture.step(), 0);
  }

  void polled(Poll poll) {
    if (waiting != null
        && poll.received()
        && plant.reporter.clockSettled()
        && ++polls > WAITING_POLLS) {
      Order order = waiting;
      log.require(
          ORDER, poll.highAlarm() || overtaken(), () -> order + " was not sent by " + plant);
      waiting = null;
    }
  }

  /** Says that the plant has moved on by a frame. */
  void reported() {
    polls = Math.max(polls, 1);
  }
}
