package org.feedpilot.engine.policy;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;

/**
 * A law to feed by, and the model that estimates the state for it. Threads may share it.
 *
 * @param notes training's remarks for its user
 * @param verdict empty if there was nothing to compare with, or the file is older than format 3
 */
public record Policy(
    Provenance provenance,
    Law law,
    Model model,
    Region region,
    List<String> notes,
    Optional<TrainingVerdict> verdict) {
  /** How a note on the numerical methods begins. */
  private static final Pattern DIAGNOSTIC = Pattern.compile("(Sampler|Optimiser), ");

  /** A policy with no verdict. */
  public Policy(Provenance provenance, Law law, Model model, Region region, List<String> notes) {
    this(provenance, law, model, region, notes, Optional.empty());
  }

  /** The notes that are meant for every user. */
  public List<String> remarks() {
    return notes.stream().filter(note -> !DIAGNOSTIC.matcher(note).lookingAt()).toList();
  }

  /** The other notes, which are on the sampler and the optimiser. */
  public List<String> diagnostics() {
    return notes.stream().filter(note -> DIAGNOSTIC.matcher(note).lookingAt()).toList();
  }

  /** The actions that it asks for, before any limit, given an estimate by its own model. */
  public double[] act(int step, Estimate estimate) {
    return law.act(step, estimate.state(), estimate.factors());
  }
}
