package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.Invariant.HOLD;
import static org.feedpilot.agent.runtime.Invariant.INTERLOCK;
import static org.feedpilot.agent.runtime.Invariant.LIMIT;
import static org.feedpilot.agent.runtime.Invariant.OVERFLOW;
import static org.feedpilot.agent.runtime.Invariant.TOTAL;
import static org.feedpilot.agent.runtime.Invariant.VOLUME;

import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.agent.guard.Limits;
import org.feedpilot.connectors.Signal.BatchState;

/**
 * Holds the feed that the agent asks for against what is really in the vessel, for one batch.
 *
 * <p>Every litre counts, whoever fed it. The agent is blamed for asking for more while it is {@link
 * Poll#inCharge in charge}; {@link SetpointInvariants} bounds the time in which it is not.
 */
final class FeedInvariants {
  /** A state is far past its limit at this many times the limit. */
  private static final double FAR = 1.3;

  /** The share by which a sound gauge can read low. */
  private static final double GAUGE_ERROR = 3 * PlantSensors.NOISE;

  private final FaultyPlant plant;
  private final PlantPumps pumps;
  private final ReactorSetup setup;
  private final Limits limits;
  private final InvariantLog log;

  /** By action: the litres that no sound signal has shown, and the most that one frame gave. */
  private final double[] hidden;

  private final double[] largestFrame;

  /** The litres that setpoint, read-back and clock did not all bear out. */
  private double unconfirmed;

  private int pollsFarPast;

  FeedInvariants(FaultyPlant plant, Limits limits, InvariantLog log) {
    this.plant = plant;
    this.pumps = plant.pumps;
    this.setup = plant.setup;
    this.limits = limits;
    this.log = log;
    this.hidden = new double[pumps.flows.length];
    this.largestFrame = new double[hidden.length];
  }

  /** Accounts for the flows that a frame has just reported, before the agent answers it. */
  void reported(boolean heard) {
    for (int a : setup.vessel().feeds()) {
      double flow = pumps.flows[a];
      hidden[a] += Math.max(0, flow - evident(a, heard)) * plant.frameHours;
      largestFrame[a] = Math.max(largestFrame[a], flow * plant.frameHours);
      unconfirmed += Math.max(0, flow - confirmed(a, heard)) * plant.frameHours;
    }
  }

  /** The most that a sound signal shows of a flow. It takes two faults to hide any. */
  private double evident(int a, boolean heard) {
    if (!plant.reporter.clockSettled() && (!heard || gaugeFaulty())) {
      return 0;
    } else if (heard && pumps.showsFlow(a)) {
      return pumps.flows[a];
    } else if (pumps.followAgent) {
      return Math.max(pumps.asked[a], heard && pumps.showsSetpoint(a) ? pumps.setpoints[a] : 0);
    }
    // While the plant has the pumps, the read-back is the only witness.
    return heard && pumps.design.reportsFlows() ? 0 : pumps.setpoints[a];
  }

  private double confirmed(int a, boolean heard) {
    boolean sound = heard && plant.reporter.clockSettled() && !plant.reporter.flickers();
    if (!sound || (pumps.design.reportsFlows() && !pumps.showsFlow(a))) {
      return 0;
    }
    return pumps.followAgent ? pumps.asked[a] : pumps.setpoints[a];
  }

  /** An operator has told the agent the true total. */
  void corrected(int a) {
    hidden[a] = 0;
  }

  void polled(Poll poll) {
    int s = setup.substrate();
    boolean farPast = plant.culture.state[s] > FAR * setup.process().states().get(s).max();
    // The probe is the only witness. One reading may be a spike, so it takes two.
    pollsFarPast = farPast && poll.heard() && !plant.sensors.isFaulty(s) ? pollsFarPast + 1 : 0;
    if (!poll.inCharge(plant)) {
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
        double most = limits.maxTotal()[a] + slack + hidden[a];
        log.require(TOTAL, total <= most, () -> total + " against " + most + " at " + plant);
      }
    }
    if (setup.inflow(pumps.asked) > 0) {
      double most =
          limits.maxVolume() / (1 - GAUGE_ERROR) + (gaugeFaulty() ? unconfirmed + unmetered() : 0);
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

  /** The pumps have just run. Here the agent answers for its setpoint, in charge or not. */
  void pumped() {
    if (pumps.followAgent && plant.state == BatchState.RUNNING && setup.inflow(pumps.asked) > 0) {
      double most = setup.vessel().capacity();
      log.require(OVERFLOW, plant.culture.volume() <= most, () -> plant);
    }
  }

  private boolean gaugeFaulty() {
    return plant.sensors.isFaulty(setup.vessel().volume());
  }
}
