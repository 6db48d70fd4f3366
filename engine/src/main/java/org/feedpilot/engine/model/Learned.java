package org.feedpilot.engine.model;

import java.util.List;
import java.util.stream.Stream;

/** A method's result, with sentences on what its user should know. */
public record Learned(Law law, Model model, List<String> notes) {
  /** The same, with these notes before its own. */
  public Learned after(List<String> earlier) {
    return new Learned(law, model, Stream.concat(earlier.stream(), notes.stream()).toList());
  }
}
