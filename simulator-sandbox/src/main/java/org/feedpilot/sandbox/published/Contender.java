package org.feedpilot.sandbox.published;

import java.util.Locale;

/** A way to feed the batch that is scored. */
public enum Contender {
  /** The paper's algorithm. */
  PUBLISHED,
  /** The same, ignoring model risk. */
  POINT_ESTIMATE,
  DBN,
  /** It is told the kinetics, with every parameter off. */
  HYBRID,
  DDPG,
  /** The process file's recipe. */
  RECIPE,
  /** Each of the lab's own feeds, if they were given. */
  LAB;

  boolean learns() {
    return this != RECIPE && this != LAB;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
