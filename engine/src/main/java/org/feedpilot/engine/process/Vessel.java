package org.feedpilot.engine.process;

import java.util.List;

/**
 * What can overflow.
 *
 * @param volume the index of the state that is the volume
 * @param feeds the indices of the actions that fill it, in its unit per hour or, for a dose, in its
 *     unit
 * @param sample the volume that is drawn at each assay
 */
public record Vessel(int volume, double capacity, List<Integer> feeds, double sample) {
  /** One whose samples are too small to count. */
  public Vessel(int volume, double capacity, List<Integer> feeds) {
    this(volume, capacity, feeds, 0);
  }
}
