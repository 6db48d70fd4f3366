package org.feedpilot.engine.training;

import java.util.Locale;
import org.feedpilot.engine.process.Bioprocess;

/** The ways to learn a policy. */
public enum Method {
  /** Calibrates the process file's kinetics, and learns what they miss. */
  HYBRID,
  /** Learns a dynamic Bayesian network from the batches alone. */
  DBN,
  /** The paper's algorithm, to compare with. */
  PUBLISHED;

  /** Hybrid if the process has kinetics, else dbn. */
  public static Method bestFor(Bioprocess process) {
    return process.kinetics().isPresent() ? HYBRID : DBN;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
