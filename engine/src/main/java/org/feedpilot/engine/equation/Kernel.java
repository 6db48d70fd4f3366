package org.feedpilot.engine.equation;

/** Compiled equations. A kernel has no state, so threads may share it. */
public interface Kernel {
  /** Writes each output that is not always zero; the others are left as they are. */
  void evaluate(double[] inputs, double[] outputs);
}
