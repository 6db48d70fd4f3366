package org.feedpilot.engine.forecast;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/** Three states and two actions. Each draw is linear, with coefficients that change by the step. */
class ToyModel implements Model {
  static final int STEPS = 6;
  static final Bioprocess PROCESS =
      ProcessFile.parse(
          """
          format: 1
          name: toy
          time: {step: 2, end: 12}
          states:
            x: {unit: g, start: 20}
            y: {unit: g, start: 20}
            z: {unit: g, start: 20}
          actions:
            u: {unit: g/h, min: -100, max: 100}
            v: {unit: g/h, min: -100, max: 100}
          reward: 2 * y - x - total(3 * u + 0.1 * z)
          """,
          "toy.yaml");

  /** Every draw handed out, so that a test can work on the same ones. */
  final List<Dynamics> drawn = new ArrayList<>();

  private final double curvature;

  /** A curvature adds that multiple of x z to y in the last step. */
  ToyModel(double curvature) {
    this.curvature = curvature;
  }

  Dynamics dynamics(double[] parameters) {
    return (state, actions, from, to) -> {
      int step = PROCESS.grid().stepAt(from);
      double share = (to - from) / 2;
      double[] usual = Seeds.normals(Seeds.stream(5, step), 15);
      double[] next = state.clone();
      var byState = new DMatrixRMaj(3, 3);
      var byAction = new DMatrixRMaj(3, 2);
      for (int k = 0; k < 3; k++) {
        for (int i = 0; i < 5; i++) {
          double slope = share * (0.15 * usual[5 * k + i] + 0.02 * parameters[5 * k + i]);
          next[k] += slope * (i < 3 ? state[i] - 20 : actions[i - 3]);
          (i < 3 ? byState : byAction).set(k, i % 3, slope + (i == k ? 1 : 0));
        }
      }
      if (step == STEPS - 1) {
        next[1] += curvature * state[0] * state[2];
        byState.add(1, 0, curvature * state[2]);
        byState.add(1, 2, curvature * state[0]);
      }
      return new Transition(
          next, byState, byAction, new double[] {0.04 * share, 0.01 * share, 0.09 * share});
    };
  }

  @Override
  public Draw draw(Gaussian belief, UniformRandomProvider random) {
    Dynamics dynamics = dynamics(Seeds.normals(random, 15));
    drawn.add(dynamics);
    return new Draw(dynamics, belief);
  }

  @Override
  public Transition advance(double[] state, double[] actions, double from, double to) {
    return dynamics(new double[15]).advance(state, actions, from, to);
  }

  @Override
  public Bioprocess process() {
    return PROCESS;
  }

  @Override
  public Gaussian start() {
    return Gaussian.independent(PROCESS.start(), new double[] {1, 1, 1});
  }

  @Override
  public boolean tracks(int state) {
    return true;
  }

  @Override
  public double sensorSd(int state, double level) {
    return 1;
  }

  @Override
  public String kind() {
    return "toy";
  }

  @Override
  public Map<String, Object> describe() {
    return Map.of();
  }
}
