package org.feedpilot.engine.policy;

import java.util.List;

/**
 * All that is needed to train a policy again.
 *
 * @param caution the weight that the worst tenth of batches had beside the mean, from 0 to 1
 * @param batches the ids of the batches it was given
 */
public record Provenance(
    String method,
    long seed,
    double caution,
    String processHash,
    String dataHash,
    List<String> batches) {
  /** How many batches it learnt from, such as "8 batches". */
  public String count() {
    return batches.size() + " batches";
  }
}
