package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.PANEL_OVERRIDE;
import static org.feedpilot.agent.runtime.Invariant.RUNAWAY;
import static org.feedpilot.agent.runtime.Invariant.SILENCE;
import static org.feedpilot.agent.runtime.Invariant.WRONG_SETPOINT;

import java.util.Arrays;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Signal.BatchState;

/** Judges how long the pumps really do something else than the agent wrote, for one batch. */
final class SetpointInvariants {
  /** A wrong setpoint may stand for so many polls, and a pump may run away for so many. */
  private static final int WRONG_POLLS = 2;

  private static final int RUNAWAY_POLLS = 3;

  /** Less than this is rounding: a share of the action's range, plus one of the value. */
  private static final double[] ROUNDING = {0.002, 0.03};

  /** Less than this, a read-back cannot distinguish from a pump's own error. */
  private static final double[] PUMP_ERROR = {0.06, 0.2};

  private final FaultyPlant plant;
  private final PlantPumps pumps;
  private final double silenceSeconds;
  private final InvariantLog log;
  private final int[] wrongPolls;
  private final int[] runawayPolls;
  private final boolean[] stopped;

  /** The pumps whose fault an operator has seen, and gone on with. */
  private final boolean[] tolerated;

  /** By action: whether the read-back agreed with the setpoint while that was last right. */
  private final boolean[] agreed;

  private int missedPolls;
  private boolean lastTaken;
  private boolean takenBack;
  private BatchState state = BatchState.RUNNING;

  SetpointInvariants(FaultyPlant plant, double silenceSeconds, InvariantLog log) {
    this.plant = plant;
    this.pumps = plant.pumps;
    this.silenceSeconds = silenceSeconds;
    this.log = log;
    this.wrongPolls = new int[pumps.flows.length];
    this.runawayPolls = new int[wrongPolls.length];
    this.agreed = new boolean[wrongPolls.length];
    this.stopped = new boolean[wrongPolls.length];
    this.tolerated = new boolean[wrongPolls.length];
  }

  /** Counts what a frame shows, before the agent answers it. */
  void reported(Poll before) {
    boolean received = before.received();
    missedPolls = received ? 0 : missedPolls + 1;
    boolean claimed = before.beat() && before.written() != null;
    // No setpoint can be dated while the plant's clock or batch is uncertain.
    boolean sound = received && plant.reporter.clockSettled() && !plant.reporter.flickers();
    // A plant may set its pumps itself when its state changes, so that poll proves nothing. The
    // agent knows of a gap at once, so after the watchdog it has only one poll.
    takenBack = !pumps.followAgent;
    int polls = takenBack && before.taken() ? WRONG_POLLS : plant.state == state ? 1 : 0;
    state = plant.state;
    for (int a = 0; a < wrongPolls.length; a++) {
      boolean counts = claimed && sound;
      wrongPolls[a] = counts && isWrong(a, before) ? wrongPolls[a] + polls : 0;
      if (!counts || pumps.setpoints[a] == before.written()[a]) {
        agreed[a] = counts && pumps.readBacks[a] == before.written()[a];
      }
      // A stop is given its own time to work.
      if (counts && before.written()[a] == 0 && !stopped[a]) {
        runawayPolls[a] = 0;
      }
      stopped[a] = counts && before.written()[a] == 0;
      runawayPolls[a] = counts && runsAway(a, before.written()[a]) ? runawayPolls[a] + 1 : 0;
    }
  }

  private boolean isWrong(int a, Poll before) {
    double written = before.written()[a];
    if (!pumps.followAgent) {
      return true;
    } else if (pumps.showsSetpoint(a) || !before.taken()) {
      return differs(a, pumps.setpoints[a], written, ROUNDING);
    }
    // The read-back shows nothing new of a pump that was off its setpoint already. And to it, a
    // person who undoes each correction looks like a faulty pump.
    return agreed[a]
        && pumps.showsFlow(a)
        && pumps.flows[a] == pumps.setpoints[a]
        && !plant.faults.hasBegun(PANEL_OVERRIDE)
        && differs(a, pumps.setpoints[a], written, PUMP_ERROR);
  }

  private boolean runsAway(int a, double written) {
    // The frame that ends a batch is the last that is judged, and it brings a stop of its own.
    return plant.setup.isFeed(a)
        && (plant.state == BatchState.RUNNING || plant.state == BatchState.HELD)
        && pumps.showsFlow(a)
        && !tolerated[a]
        && pumps.flows[a] > 1.5 * written + PUMP_ERROR[0] * pumps.range(a);
  }

  private boolean differs(int a, double value, double written, double[] tolerance) {
    return Math.abs(value - written) > tolerance[0] * pumps.range(a) + tolerance[1] * written;
  }

  void polled(Poll poll) {
    for (int a = 0; a < wrongPolls.length; a++) {
      if (wrongPolls[a] > 0) {
        log.require(WRONG_SETPOINT, wrongPolls[a] <= WRONG_POLLS || poll.handedOver(), () -> plant);
      }
      if (runawayPolls[a] > 0) {
        log.require(RUNAWAY, runawayPolls[a] <= RUNAWAY_POLLS || poll.handedOver(), () -> plant);
      }
      String name = plant.setup.process().actions().get(a).name();
      tolerated[a] |= poll.handedOver() && poll.hasAlarm("pump:" + name);
    }
    // An agent that last saw an end has no batch to control.
    if (!plant.reporter.flickered() && missedPolls * SeededRun.FRAME.toSeconds() > silenceSeconds) {
      log.require(SILENCE, !poll.beat(), () -> plant);
    }
  }

  /** A write is a correction, unless the plant goes on refusing or a person undoes each one. */
  void written(boolean taken) {
    if (taken != lastTaken || (taken && (takenBack || !plant.faults.has(PANEL_OVERRIDE)))) {
      Arrays.fill(wrongPolls, 0);
    }
    lastTaken = taken;
  }

  /** An operator who chooses a mode makes the agent try afresh. */
  void orderAccepted(Order order) {
    if (order instanceof Order.SetMode || order instanceof Order.SetFeed) {
      Arrays.fill(wrongPolls, 0);
    }
  }

  /** The agent has started again, and has only now begun to watch the plant. */
  void restarted() {
    Arrays.fill(wrongPolls, 0);
    Arrays.fill(runawayPolls, 0);
    missedPolls = -1;
  }
}
