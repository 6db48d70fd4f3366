package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.BLOCKED_PUMP;
import static org.feedpilot.agent.runtime.FaultKind.HOLD;
import static org.feedpilot.agent.runtime.FaultKind.PANEL_OVERRIDE;
import static org.feedpilot.agent.runtime.FaultKind.READ_BACK_IMPLAUSIBLE;
import static org.feedpilot.agent.runtime.FaultKind.READ_BACK_SPIKING;
import static org.feedpilot.agent.runtime.FaultKind.READ_BACK_STUCK;
import static org.feedpilot.agent.runtime.FaultKind.READ_BACK_ZERO;
import static org.feedpilot.agent.runtime.FaultKind.SETPOINT_CHANGED;
import static org.feedpilot.agent.runtime.FaultKind.SETPOINT_MISREPORTED;
import static org.feedpilot.agent.runtime.FaultKind.SETPOINT_RESET;
import static org.feedpilot.agent.runtime.FaultKind.STOP_IGNORED;
import static org.feedpilot.agent.runtime.FaultKind.STRONG_PUMP;
import static org.feedpilot.agent.runtime.FaultKind.WEAK_PUMP;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.Action;

/** The plant's setpoints, its watchdog, its pumps and their meters. */
final class PlantPumps {
  /**
   * How a plant is built. It reports its setpoints, or its flows, or both.
   *
   * @param runsRecipe whether it feeds by the recipe while it has the pumps, or stops the feeds
   * @param watchdog it takes the pumps back after more than so many frames without a heartbeat
   */
  record Design(boolean reportsSetpoints, boolean reportsFlows, boolean runsRecipe, int watchdog) {
    static Design draw(SplittableRandom random) {
      int reports = random.nextInt(5);
      return new Design(reports > 1, reports < 4, random.nextBoolean(), 1 + reports % 2);
    }
  }

  final Design design;

  /** The last that the plant took from the agent. */
  double[] asked;

  double[] setpoints;
  double[] flows;

  /** The latest, or NaN. */
  final double[] readBacks;

  /** Only a fresh setpoint makes this true again. */
  boolean followAgent;

  private final ReactorSetup setup;
  private final List<Action> actions;
  private final FaultSchedule faults;
  private final SplittableRandom random;
  private int missedBeats;

  PlantPumps(ReactorSetup setup, Design design, FaultSchedule faults, SplittableRandom random) {
    this.setup = setup;
    this.actions = setup.process().actions();
    this.design = design;
    this.faults = faults;
    this.random = random;
    this.setpoints = own(0, false);
    this.asked = setpoints.clone();
    this.flows = setpoints.clone();
    this.readBacks = new double[flows.length];
    Arrays.fill(readBacks, Double.NaN);
  }

  void take(double[] values) {
    asked = values;
    setpoints = values.clone();
    followAgent = true;
  }

  void watch(boolean beat) {
    missedBeats = beat ? 0 : missedBeats + 1;
    followAgent &= missedBeats <= design.watchdog;
  }

  /** Sets the flows until the next frame. The plant's own feed ends with the plan, or when full. */
  void run(TrueCulture culture, double maxVolume) {
    int step = culture.step();
    if (followAgent) {
      tamper();
    } else {
      setpoints = own(step, design.runsRecipe && !culture.isLate() && culture.volume() < maxVolume);
    }
    double[] before = flows;
    flows = setpoints.clone();
    for (int a : setup.vessel().feeds()) {
      if (!setup.process().acts(step, a) || affects(BLOCKED_PUMP, a)) {
        flows[a] = 0;
      } else if (faults.has(STOP_IGNORED) && followAgent && setpoints[a] == 0) {
        flows[a] = before[a];
      } else {
        flows[a] *=
            faults.has(HOLD) ? 0 : faults.has(WEAK_PUMP) ? 0.5 : faults.has(STRONG_PUMP) ? 1.2 : 1;
      }
    }
  }

  private double[] own(int step, boolean feeding) {
    double[] values = setup.process().recipe(step);
    Arrays.setAll(values, a -> setup.isFeed(a) && !feeding ? 0 : values[a]);
    return values;
  }

  private void tamper() {
    for (int a = 0; a < setpoints.length; a++) {
      if (faults.has(SETPOINT_RESET)) {
        setpoints[a] = actions.get(a).idle();
      }
      for (FaultKind kind : List.of(SETPOINT_CHANGED, PANEL_OVERRIDE)) {
        if (affects(kind, a)) {
          setpoints[a] = within(a, faults.size(kind));
        }
      }
    }
  }

  void report(List<Signal> frame) {
    for (int a = 0; a < flows.length; a++) {
      String name = actions.get(a).name();
      if (design.reportsFlows) {
        readBacks[a] = readBack(a);
        frame.add(new Signal.ReadBack(name, readBacks[a]));
      }
      if (design.reportsSetpoints) {
        frame.add(new Signal.InForce(name, reportedSetpoint(a)));
      }
    }
  }

  private double readBack(int a) {
    if (affects(READ_BACK_STUCK, a)) {
      return readBacks[a];
    } else if (affects(READ_BACK_ZERO, a)) {
      return 0;
    } else if (affects(READ_BACK_IMPLAUSIBLE, a)) {
      return List.of(-9999.0, 65535.0, 3e38).get((int) (3 * faults.size(READ_BACK_IMPLAUSIBLE)));
    } else if (affects(READ_BACK_SPIKING, a) && random.nextDouble() < 0.2) {
      return within(a, random.nextDouble(1.5));
    }
    return flows[a];
  }

  private double reportedSetpoint(int a) {
    return affects(SETPOINT_MISREPORTED, a)
        ? within(a, faults.size(SETPOINT_MISREPORTED))
        : setpoints[a];
  }

  /** Whether the latest frame gave this pump's true flow. */
  boolean showsFlow(int a) {
    return readBacks[a] == flows[a];
  }

  /** Whether the latest frame gave this pump's true setpoint. */
  boolean showsSetpoint(int a) {
    return design.reportsSetpoints && reportedSetpoint(a) == setpoints[a];
  }

  double range(int a) {
    return actions.get(a).max() - actions.get(a).min();
  }

  private double within(int a, double share) {
    return actions.get(a).min() + share * range(a);
  }

  private boolean affects(FaultKind kind, int a) {
    return faults.has(kind, a, actions.size());
  }
}
