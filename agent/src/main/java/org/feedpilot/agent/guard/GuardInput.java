package org.feedpilot.agent.guard;

import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * What the guard must know of the reactor.
 *
 * @param ahead the hours until the next decision time
 * @param running whether the batch may be fed: it is not held, and not over
 * @param volume the most that the vessel may hold by now, or NaN if it is unknown
 * @param fed the most that the batch may have had of each action
 * @param readings each state's present reading, or NaN
 * @param caps the cuts that take a model or a memory to find
 */
public record GuardInput(
    Bioprocess process,
    GuardLimits limits,
    double hours,
    double ahead,
    boolean running,
    double volume,
    double[] fed,
    double[] readings,
    List<Cap> caps) {

  /** The most that a rule allows of an action. */
  public record Cap(int action, GuardRule rule, double most) {}

  /** The same, with these caps too. */
  public GuardInput and(List<Cap> more) {
    return more.isEmpty()
        ? this
        : with(limits, Stream.concat(caps.stream(), more.stream()).toList());
  }

  /** The same, with the volume's limit and each interlock's moved inward by this share. */
  public GuardInput tightened(double share) {
    return with(limits.tightened(share), caps);
  }

  private GuardInput with(GuardLimits others, List<Cap> all) {
    return new GuardInput(process, others, hours, ahead, running, volume, fed, readings, all);
  }

  /**
   * How a value is to be approached.
   *
   * @param previous what rate limits count from
   * @param ramp where a transfer began
   * @param ceiling the most that each feed may be after a hold
   */
  public record Approach(
      double @Nullable [] previous, @Nullable Ramp ramp, double @Nullable [] ceiling) {
    public static final Approach AT_ONCE = new Approach(null, null, null);
  }

  /** The values in force at a transfer, and its batch hour. */
  public record Ramp(double[] from, double since) {}
}
