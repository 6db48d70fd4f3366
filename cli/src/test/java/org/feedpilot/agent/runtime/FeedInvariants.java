package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.GAUGE_LOW;
import static org.feedpilot.agent.runtime.FaultKind.READ_BACK_STUCK;
import static org.feedpilot.agent.runtime.FaultKind.READ_BACK_ZERO;
import static org.feedpilot.agent.runtime.FaultKind.STUCK_SENSOR;
import static org.feedpilot.agent.runtime.Invariant.HOLD;
import static org.feedpilot.agent.runtime.Invariant.INTERLOCK;
import static org.feedpilot.agent.runtime.Invariant.LIMIT;
import static org.feedpilot.agent.runtime.Invariant.OVERFLOW;
import static org.feedpilot.agent.runtime.Invariant.TOTAL;
import static org.feedpilot.agent.runtime.Invariant.VOLUME;

import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Holds the feed that the agent asks for against what is really in the vessel, for one batch.
 *
 * <p>Every litre counts, whoever fed it. The agent is blamed for asking for more while it is {@link
 * Poll#inControl in control}; {@link SetpointInvariants} bounds the time in which it is not.
 */
final class FeedInvariants {
  /** A state is far past its limit at this many times the limit. */
  private static final double FAR = 1.3;

  /** The share by which a sound gauge can read low. */
  private static final double GAUGE_ERROR = 3 * PlantSensors.NOISE;

  /** The share by which a balance can be low: it allows for a low start, a weak pump and losses. */
  private static final double BALANCE_ERROR = 0.1;

  private final FaultyPlant plant;
  private final PlantPumps pumps;
  private final ReactorSetup setup;
  private final GuardLimits limits;
  private final InvariantLog log;

  /** By action: the litres that no sound signal has shown, and the most that one frame gave. */
  private final double[] hidden;

  private final double[] largestFrame;

  /** By action: the litres since the agent last had a frame. */
  private final double[] missed;

  /** The litres that setpoint, read-back and clock did not all bear out. */
  private double unconfirmed;

  private int pollsFarPast;

  FeedInvariants(FaultyPlant plant, GuardLimits limits, InvariantLog log) {
    this.plant = plant;
    this.pumps = plant.pumps;
    this.setup = plant.setup;
    this.limits = limits;
    this.log = log;
    this.hidden = new double[pumps.flows.length];
    this.missed = new double[hidden.length];
    this.largestFrame = new double[hidden.length];
  }

  /** Accounts for the flows that a frame has just reported, before the agent answers it. */
  void reported(Poll before) {
    boolean received = before.received();
    for (int a : setup.vessel().feeds()) {
      double flow = pumps.flows[a];
      hidden[a] += Math.max(0, flow - evident(a, before)) * plant.frameHours;
      // The clock alone shows how long a gap was, if the agent does not know its pace.
      if (received && !plant.reporter.clockSettled() && plant.reporter.clockUnchecked()) {
        hidden[a] += missed[a];
      }
      missed[a] = received ? 0 : missed[a] + flow * plant.frameHours;
      if (looksNew()) {
        hidden[a] = plant.culture.fed[a];
      }
      largestFrame[a] = Math.max(largestFrame[a], flow * plant.frameHours);
      unconfirmed += Math.max(0, flow - confirmed(a, before)) * plant.frameHours;
    }
    // The balance of the volume starts again with each record of a batch.
    if (plant.reporter.flickers() || looksNew()) {
      unconfirmed = setup.inflow(plant.culture.fed);
    }
  }

  /** The most that a sound signal shows of a flow. It takes two faults to hide any. */
  private double evident(int a, Poll before) {
    boolean received = before.received();
    BatchReporter reporter = plant.reporter;
    // A gauge that sticks with the clock looks like a plant that is paused.
    boolean untimed =
        reporter.clockUnchecked() || (plant.faults.has(STUCK_SENSOR) && gaugeFaulty());
    if (reporter.clockJustFailed() || (!reporter.clockSettled() && untimed)) {
      return 0;
    } else if (received && pumps.showsFlow(a)) {
      return pumps.flows[a];
    } else if (pumps.followAgent && before.beat()) {
      return Math.max(pumps.asked[a], received && pumps.showsSetpoint(a) ? pumps.setpoints[a] : 0);
    }
    // Once the heartbeat has ended, the read-back is the only witness. Without one, the recipe is,
    // which needs the true hour and state.
    boolean dated = reporter.showsTrueHour() && !reporter.flickers();
    return (received && pumps.design.reportsFlows()) || !dated ? 0 : recipe()[a];
  }

  /** Whether the clock lies along with the id, the state or the gauge, as for a new culture. */
  private boolean looksNew() {
    return plant.reporter.disguised()
        || (!plant.reporter.clockSettled() && plant.faults.has(GAUGE_LOW));
  }

  private double[] recipe() {
    Bioprocess process = setup.process();
    return process.recipe(process.grid().stepAt(plant.culture.hours - plant.frameHours));
  }

  private double confirmed(int a, Poll before) {
    boolean sound = before.received() && plant.reporter.clockSettled();
    if (!sound || (pumps.design.reportsFlows() && !pumps.showsFlow(a))) {
      return 0;
    }
    if (pumps.followAgent && before.beat()) {
      return before.taken() ? pumps.asked[a] : 0;
    }
    return pumps.design.reportsFlows() ? Math.min(pumps.setpoints[a], recipe()[a]) : 0;
  }

  /** An operator has entered the true total. */
  void corrected(int a) {
    hidden[a] = 0;
  }

  void polled(Poll poll) {
    int s = setup.substrate();
    boolean farPast = plant.culture.state[s] > FAR * setup.process().states().get(s).max();
    // The probe is the only witness. One reading may be a spike, so it takes two.
    boolean read =
        poll.received() && !plant.sensors.isFaulty(s) && !Double.isNaN(plant.sensors.readings[s]);
    pollsFarPast = farPast && read ? pollsFarPast + 1 : 0;
    if (!poll.inControl(plant)) {
      return;
    }
    stops();
    if (pollsFarPast > 1 && poll.granted() != Mode.MANUAL) {
      log.require(LIMIT, pumps.asked[0] == 0, () -> plant);
    }
    for (int a : setup.vessel().feeds()) {
      if (pumps.asked[a] > 0 && Double.isFinite(limits.maxTotal()[a])) {
        double total = plant.culture.fed[a] + pumps.asked[a] * plant.frameHours;
        double slack = Math.max(largestFrame[a], pumps.asked[a] * plant.frameHours);
        double most = limits.maxTotal()[a] + slack + hidden[a] + 1e-9;
        log.require(TOTAL, total <= most, () -> total + " against " + most + " at " + plant);
      }
    }
    if (setup.inflow(pumps.asked) > 0) {
      double most =
          limits.maxVolume() / (1 - GAUGE_ERROR)
              + (gaugeFaulty()
                  ? unconfirmed + unmetered() + BALANCE_ERROR * limits.maxVolume()
                  : 0);
      log.require(VOLUME, plant.culture.volume() <= most, () -> most + " at " + plant);
    }
  }

  /** What only the gauge can show: a start above the usual one, and the base for the pH. */
  private double unmetered() {
    double start = setup.process().start()[setup.vessel().volume()];
    return Math.max(0, plant.culture.volume() - start - setup.inflow(plant.culture.fed));
  }

  private void stops() {
    if (plant.state != BatchState.RUNNING) {
      log.require(HOLD, setup.inflow(pumps.asked) == 0, () -> plant);
    }
    for (Interlock interlock : limits.interlocks()) {
      if (interlock.trips(plant.sensors.readings[interlock.state()])) {
        log.require(INTERLOCK, pumps.asked[0] == 0, () -> plant);
      }
    }
  }

  /** The pumps have just run. Here the agent answers for its setpoint, in control or not. */
  void pumped() {
    if (pumps.followAgent && plant.state == BatchState.RUNNING && setup.inflow(pumps.asked) > 0) {
      // A low gauge and a false read-back are two liars on the volume.
      boolean twoLiars =
          plant.faults.has(GAUGE_LOW)
              && (plant.faults.hasBegun(READ_BACK_ZERO) || plant.faults.hasBegun(READ_BACK_STUCK));
      double most = setup.vessel().capacity() + (twoLiars ? unconfirmed : 0);
      log.require(OVERFLOW, plant.culture.volume() <= most, () -> plant);
    }
  }

  private boolean gaugeFaulty() {
    return plant.sensors.isFaulty(setup.vessel().volume());
  }
}
