package org.feedpilot.agent.control;

import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.process.Grid;

/** How a reading's sample time stands to the batch hour at which it comes. */
public enum SampleAge {
  /** It speaks for its sensor. */
  RECENT,
  /** It is an assay. */
  LATE,
  /** It is from before the batch, or from the future. */
  IMPOSSIBLE;

  private static final double RECENT_STEPS = 0.1;

  public static SampleAge of(double sampled, double now, Grid grid) {
    double slack = slack(now, grid);
    if (!(sampled >= 0 && sampled <= now + slack)) {
      return IMPOSSIBLE;
    }
    return sampled < now - slack ? LATE : RECENT;
  }

  /** The hours by which a time may differ from the present and still count as it. */
  public static double slack(double now, Grid grid) {
    return RECENT_STEPS * grid.duration(grid.stepAt(now));
  }

  /** The batch hour at which a reading's sample was drawn. */
  public static double sampled(Signal.Reading reading, double now) {
    return reading.sampled() instanceof Sampled.AtHours dated ? dated.hours() : now;
  }
}
