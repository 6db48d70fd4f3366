package org.feedpilot.agent.guard;

import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * What the guard must know of the reactor.
 *
 * @param step the one that the values are for
 * @param ahead the hours until the next decision time
 * @param running whether the batch may be fed: it is not held, and not over
 * @param volume the most that the vessel may hold by now, or NaN if it is unknown
 * @param fed the most that the batch may have had of each action
 * @param readings each state's present reading, or NaN
 * @param doses how far each dose has come
 * @param caps the cuts that take a model or a memory to find
 */
public record GuardInput(
    Bioprocess process,
    GuardLimits limits,
    double hours,
    int step,
    double ahead,
    boolean running,
    double volume,
    double[] fed,
    double[] readings,
    DoseProgress doses,
    List<Cap> caps) {

  /**
   * The doses of one decision.
   *
   * @param step the one that they are for, which may not have begun yet
   * @param given by action, the amount that is in already
   * @param begun by action, whether its pump has begun on it, so that any rest can be given
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record DoseProgress(int step, double[] given, boolean[] begun) {
    /** Nobody goes back for this share of a dose. */
    private static final double NEGLIGIBLE = 0.05;

    /** What is left to give of a decision's whole dose. */
    public double rest(int action, double whole) {
      double rest = Math.max(0, whole - given[action]);
      return begun[action] || rest > NEGLIGIBLE * whole ? rest : 0;
    }
  }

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
    return new GuardInput(
        process, others, hours, step, ahead, running, volume, fed, readings, doses, all);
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

  /** The values in force at a transfer, or NaN for an action with no ramp, and its batch hour. */
  public record Ramp(double[] from, double since) {}
}
