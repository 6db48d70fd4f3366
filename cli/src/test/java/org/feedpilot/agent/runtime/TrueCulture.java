package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.DEAD_CULTURE;
import static org.feedpilot.agent.runtime.FaultKind.STALLED_CULTURE;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;

/** What is really in the vessel. It can stall or die, and it goes on past the end of its plan. */
final class TrueCulture {
  private static final double STALLED = 0.15;

  final double[] fed;
  double[] state;
  double hours;
  private final ReactorSetup setup;
  private final Kinetics kinetics;
  private final double[] factors;

  TrueCulture(ReactorSetup setup, SplittableRandom random) {
    Bioprocess process = setup.process();
    this.setup = setup;
    this.kinetics = process.kinetics().orElseThrow();
    this.fed = new double[process.actions().size()];
    this.state =
        process.states().stream().mapToDouble(s -> s.start() * vary(s.spread(), random)).toArray();
    this.factors =
        kinetics.parameters().stream().mapToDouble(p -> vary(p.spread(), random)).toArray();
  }

  /** A factor about 1, within three standard deviations. */
  static double vary(double spread, SplittableRandom random) {
    return 1 + spread * Math.max(-3, Math.min(3, random.nextGaussian()));
  }

  void advance(double until, double[] flows, FaultSchedule faults) {
    double vitality = faults.hasBegun(DEAD_CULTURE) ? 0 : faults.has(STALLED_CULTURE) ? STALLED : 1;
    double[] inputs = kinetics.inputs(flows);
    for (int p = 0; p < factors.length; p++) {
      boolean vital = setup.vitalRates().contains(kinetics.parameters().get(p).name());
      inputs[kinetics.parameterInput(p)] *= factors[p] * (vital ? vitality : 1);
    }
    // The equations end with the plan, so a late batch repeats their last hours.
    double late = Math.max(0, until - setup.process().grid().end());
    state = kinetics.advance(state, inputs, hours - late, until - late, Kinetics.COARSE);
    Arrays.setAll(fed, a -> fed[a] + flows[a] * (until - hours));
    hours = until;
  }

  int step() {
    return setup.process().grid().stepAt(hours);
  }

  boolean isLate() {
    return hours >= setup.process().grid().end();
  }

  double volume() {
    return state[setup.vessel().volume()];
  }
}
