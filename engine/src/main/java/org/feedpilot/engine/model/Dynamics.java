package org.feedpilot.engine.model;

/** How a process moves. Implementations have no state of their own, so threads may share them. */
public interface Dynamics {
  /** From one hour to a later one within the same grid step, under constant actions. */
  Transition advance(double[] state, double[] actions, double from, double to);

  /** The same with no derivatives, which may cost much less: the states and their process noise. */
  default Gaussian next(double[] state, double[] actions, double from, double to) {
    Transition step = advance(state, actions, from, to);
    return Gaussian.withVariances(step.state(), step.noiseVariance());
  }
}
