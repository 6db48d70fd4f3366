package org.feedpilot.engine.simulation;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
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
    double[] variance = new double[process.states().size()];
    Arrays.setAll(variance, i -> draw.state().covariance().get(i, i));
    this.state = sample(draw.state().mean(), variance);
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
    Transition step = dynamics.advance(state, actions, hours, toHours);
    state = sample(step.state(), step.noiseVariance());
    hours = toHours;
  }

  /** Independent normal states, each raised to its floor. */
  private double[] sample(double[] mean, double[] variance) {
    double[] x = Seeds.normals(random, variance.length);
    for (int i = 0; i < x.length; i++) {
      double sd = Math.sqrt(Math.max(0, variance[i]));
      x[i] = Math.max(process.states().get(i).floor(), mean[i] + x[i] * sd);
    }
    return x;
  }
}
