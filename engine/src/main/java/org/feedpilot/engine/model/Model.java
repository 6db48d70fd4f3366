package org.feedpilot.engine.model;

import java.util.Map;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What training learnt of a process.
 *
 * <p>A belief holds the process's n states, then any hidden factors of the model's own. Those stay
 * constant through a batch, and readings reveal them. {@link #advance} takes the whole vector.
 */
public interface Model extends Dynamics {
  Bioprocess process();

  /** The belief at hour 0, before any reading. */
  Gaussian start();

  /** The states of {@link #advance} alone, which may cost much less. */
  default double[] predict(double[] belief, double[] actions, double from, double to) {
    return advance(belief, actions, from, to).state();
  }

  /** Whether the model can say anything of this state. */
  boolean tracks(int state);

  /** The standard deviation of a reading when the state is at this level. Above 0. */
  double sensorSd(int state, double level);

  /** One posterior draw that agrees with a belief. */
  Draw draw(Gaussian belief, UniformRandomProvider random);

  /** Which reader a policy file needs for it. */
  String kind();

  /** Its part of a policy file. */
  Map<String, Object> describe();
}
