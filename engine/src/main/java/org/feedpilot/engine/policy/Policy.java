package org.feedpilot.engine.policy;

import java.util.List;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;

/**
 * A law to feed by, and the model that estimates the state for it. Threads may share it.
 *
 * @param notes what training had to tell its user
 */
public record Policy(
    Provenance provenance, Law law, Model model, Region region, List<String> notes) {
  /** The actions that it asks for, before any limit, given an estimate by its own model. */
  public double[] act(int step, Estimate estimate) {
    return law.act(step, estimate.state(), estimate.factors());
  }
}
