package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/**
 * The least that the vessel must hold, whatever its gauge says: the start, plus what was certainly
 * fed, less the most that can have left.
 */
final class VolumeLowerBound {
  /** A batch may lose this many times the volume that its policy's plan loses. */
  private static final double LOSS_MARGIN = 1.25;

  /** The first readings may put the start so many of its spreads below the process file's. */
  private static final double SPREADS = 3;

  private static final int FIRST_READINGS = 3;

  private final State volume;
  private final Series plannedLoss;
  private final List<Double> starts = new ArrayList<>();
  private double start;
  private double net;

  VolumeLowerBound(Bioprocess process, Vessel vessel, Optional<Policy> policy) {
    this.volume = process.states().get(vessel.volume());
    this.start = lowestStart();
    boolean tracked = policy.isPresent() && policy.get().model().tracks(vessel.volume());
    this.plannedLoss =
        tracked
            ? plannedLoss(process, vessel, policy.get())
            : new Series(new double[1], new double[1]);
  }

  /** The most, up to each grid point, by which the plan has fed more than its volume gained. */
  private static Series plannedLoss(Bioprocess process, Vessel vessel, Policy policy) {
    Grid grid = process.grid();
    double[][] planned = policy.law().reference();
    double[] loss = new double[grid.steps() + 1];
    double missing = 0;
    for (int t = 0; t < grid.steps(); t++) {
      double[] actions = process.admissible(t, policy.law().nominal()[t], null);
      double hours = grid.duration(t);
      double fed =
          vessel.feeds().stream()
                  .mapToDouble(a -> (process.actions().get(a).dose() ? 1 : hours) * actions[a])
                  .sum()
              - policy.model().sample(t);
      double gained = planned[t + 1][vessel.volume()] - planned[t][vessel.volume()];
      missing += fed - gained;
      loss[t + 1] = Math.max(loss[t], missing);
    }
    return new Series(grid.times(), loss);
  }

  /** {@code outflow} is the user's figure, in volume an hour. Without one, the plan's counts. */
  void flow(double inflow, OptionalDouble outflow, double from, double to) {
    double lost =
        outflow.isPresent()
            ? outflow.getAsDouble() * (to - from)
            : LOSS_MARGIN * (plannedLoss.interpolated(to) - plannedLoss.interpolated(from));
    net += inflow * (to - from) - lost;
  }

  void read(double reading) {
    if (starts.size() < FIRST_READINGS) {
      starts.add(reading - net);
      double median = starts.stream().sorted().toList().get((starts.size() - 1) / 2);
      start = Math.max(lowestStart(), Math.min(volume.start(), median));
    }
  }

  /** Moves it by what was logged, or what an operator has corrected. */
  void add(double change) {
    net += change;
  }

  double least() {
    return start + net;
  }

  private double lowestStart() {
    return volume.start() * Math.max(0, 1 - SPREADS * volume.spread());
  }
}
