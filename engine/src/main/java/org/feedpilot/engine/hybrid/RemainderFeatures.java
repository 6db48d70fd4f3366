package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What the remainder may depend on: three cosines of time, each state's level, whether it is spent
 * or quite gone, and whether it is in excess, gently or sharply. Feature 0 is the constant 1.
 *
 * @param slopes each feature's derivative by its {@link #stateOf state}
 */
public record RemainderFeatures(double[] values, double[] slopes) {
  public static final int CONSTANT = 0;
  public static final int OF_TIME = 4;
  private static final int OF_STATE = 5;

  /** A state counts as half spent at this share of its usual level. */
  private static final double SPENT = 0.05;

  /** And as half gone at this one. A feed that is eaten as it comes is spent, but not gone. */
  private static final double GONE = 0.0015;

  private static final double EXCESS = 0.6;
  private static final double GLUT = 0.5;

  static int level(int state) {
    return OF_TIME + OF_STATE * state;
  }

  public static int spent(int state) {
    return level(state) + 1;
  }

  public static int excess(int state) {
    return level(state) + 2;
  }

  public static int glut(int state) {
    return level(state) + 3;
  }

  static int gone(int state) {
    return level(state) + 4;
  }

  /** Whether a feature of a state grows as that state falls. */
  public static boolean isLack(int feature) {
    return feature == spent(stateOf(feature)) || feature == gone(stateOf(feature));
  }

  /** The state that a feature follows, or -1. */
  public static int stateOf(int feature) {
    return feature < OF_TIME ? -1 : (feature - OF_TIME) / OF_STATE;
  }

  /** What a policy file calls them. */
  static List<String> names(Bioprocess process) {
    List<String> names = new ArrayList<>(List.of("1", "cos 1", "cos 2", "cos 3"));
    process
        .states()
        .forEach(
            state ->
                names.addAll(
                    List.of(
                        state.name(),
                        state.name() + " spent",
                        state.name() + " excess",
                        state.name() + " glut",
                        state.name() + " gone")));
    return names;
  }

  /**
   * At this share of the batch. With r the state over its usual value, a level is 6 r / (2 + r) -
   * 2. It is 0 as usual, and it saturates, so the remainder cannot run away beyond the data. An
   * excess, log(1 + 0.6 r²), makes a rate follow Hill's law of inhibition, and a glut, log(1 + 0.5
   * r⁴), does so with a sharper onset.
   */
  static RemainderFeatures at(double progress, double[] state, StateScales scales) {
    double[] values = new double[level(state.length)];
    double[] slopes = new double[values.length];
    for (int k = 0; k < OF_TIME; k++) {
      values[k] = Math.cos(k * Math.PI * progress);
    }
    for (int i = 0; i < state.length; i++) {
      double usual = scales.usual()[i];
      double r = Math.abs(state[i]) / usual;
      values[level(i)] = 6 * Math.copySign(r, state[i]) / (2 + r) - 2;
      slopes[level(i)] = 12 / ((2 + r) * (2 + r)) / usual;
      values[spent(i)] = 2 * SPENT / (SPENT + r);
      slopes[spent(i)] = -values[spent(i)] / (SPENT + r) / usual;
      values[gone(i)] = 2 * GONE / (GONE + r);
      slopes[gone(i)] = -values[gone(i)] / (GONE + r) / usual;

      values[excess(i)] = Math.log(1 + EXCESS * r * r);
      slopes[excess(i)] = 2 * EXCESS * Math.copySign(r, state[i]) / (1 + EXCESS * r * r) / usual;
      double cube = GLUT * r * r * r;
      values[glut(i)] = Math.log(1 + cube * r);
      slopes[glut(i)] = 4 * Math.copySign(cube, state[i]) / (1 + cube * r) / usual;
    }
    return new RemainderFeatures(values, slopes);
  }
}
