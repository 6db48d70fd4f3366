package org.feedpilot.engine.simulation;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;

/**
 * A plant drawn from a model's posterior, with the model's process and sensor noise. It advances by
 * at most one grid step at a time.
 */
final class PosteriorPlant implements SimulatedPlant {
  private final Bioprocess process;
  private final Model model;
  private final UniformRandomProvider random;
  private final Dynamics dynamics;
  private double[] state;
  private double hours;

  PosteriorPlant(Bioprocess process, Model model, UniformRandomProvider random) {
    this.process = process;
    this.model = model;
    this.random = random;
    Draw draw = model.draw(model.start(), random);
    this.dynamics = draw.dynamics();
    this.state = sample(draw.state());
  }

  @Override
  public Bioprocess process() {
    return process;
  }

  @Override
  public double[] truth() {
    return state.clone();
  }

  @Override
  public double[] read() {
    double[] z = Seeds.normals(random, state.length);
    Arrays.setAll(
        z, i -> model.tracks(i) ? state[i] + z[i] * model.sensorSd(i, state[i]) : Double.NaN);
    return z;
  }

  @Override
  public double sample() {
    return model.sample(process.grid().stepAt(hours));
  }

  @Override
  public void jump(Jump jump) {
    state = model.jump(state, jump, hours).state();
  }

  @Override
  public void advance(double toHours, double[] actions) {
    state = sample(dynamics.next(state, actions, hours, toHours));
    hours = toHours;
  }

  /** Independent normal states, each raised to its floor. */
  private double[] sample(Gaussian states) {
    double[] x = Seeds.normals(random, states.mean().length);
    for (int i = 0; i < x.length; i++) {
      x[i] = Math.max(process.states().get(i).floor(), states.mean()[i] + x[i] * states.sd(i));
    }
    return x;
  }
}
