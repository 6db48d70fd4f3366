package org.feedpilot.engine.equation;

/** Compiled equations. A kernel has no state, so threads may share it. */
public interface Kernel {
  /** Writes each output that is not always zero; the others are left as they are. */
  default void evaluate(double[] inputs, double[] outputs) {
    evaluate(inputs, outputs, new double[scratchSize()]);
  }

  /** The same, for a hot loop that brings its own working space. */
  void evaluate(double[] inputs, double[] outputs, double[] scratch);

  /**
   * The same again, where only the {@link Graph#compile(java.util.List, int) varying inputs} have
   * changed. The scratch still holds all that does not depend on them.
   */
  void reevaluate(double[] inputs, double[] outputs, double[] scratch);

  int scratchSize();
}
