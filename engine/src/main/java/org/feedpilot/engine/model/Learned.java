package org.feedpilot.engine.model;

import java.util.List;

/**
 * A method's result, with sentences on what its user should know.
 *
 * @param leftOut the ids of the batches that it did not learn from
 */
public record Learned(Law law, Model model, List<String> notes, List<String> leftOut) {
  /** From every batch. */
  public Learned(Law law, Model model, List<String> notes) {
    this(law, model, notes, List.of());
  }
}
