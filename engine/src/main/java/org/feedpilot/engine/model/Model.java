package org.feedpilot.engine.model;

import java.util.List;
import java.util.Map;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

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

  /** A sample and doses at this hour. {@link #advance} has neither. */
  default Transition jump(double[] belief, Jump jump, double hours) {
    return Transition.of(
        jump.apply(process(), belief, hours), belief.length, process().actions(), jump.doses());
  }

  /** The volume that is expected to be drawn at this step's start. */
  default double sample(int step) {
    return process().vessel().map(Vessel::sample).orElse(0.0);
  }

  /** A whole step of the grid: its sample, the doses among these actions, and then the flows. */
  default Transition step(double[] belief, double[] actions, int step) {
    Grid grid = process().grid();
    return jumpAndAdvance(
        this,
        belief,
        new Jump(sample(step), actions),
        actions,
        grid.time(step),
        grid.time(step + 1));
  }

  /**
   * A jump, and then the flows of these actions, under one {@link #draw}'s dynamics or the model's
   * own.
   */
  default Transition jumpAndAdvance(
      Dynamics dynamics, double[] belief, Jump jump, double[] actions, double from, double to) {
    if (jump.sample() == 0 && !process().hasJumps()) {
      return dynamics.advance(belief, actions, from, to);
    }
    Transition jumped = jump(belief, jump, from);
    return jumped.then(dynamics.advance(jumped.belief(belief), actions, from, to));
  }

  /** The model of a batch with its own values of some of the process's conditions. */
  default Model under(Map<String, Series> conditions) {
    return this;
  }

  /** Whether the model can say anything of this state. */
  boolean tracks(int state);

  /** The standard deviation of a reading when the state is at this level. Above 0. */
  double sensorSd(int state, double level);

  /** Those of the process's measurements that it can explain. */
  default List<MeasurementModel> measurements() {
    return List.of();
  }

  /** One posterior draw that agrees with a belief. */
  Draw draw(Gaussian belief, UniformRandomProvider random);

  /** Which reader a policy file needs for it. */
  String kind();

  /** Its part of a policy file. */
  Map<String, Object> describe();
}
