package org.feedpilot.engine.policy;

import java.util.List;

/**
 * All that is needed to train a policy again.
 *
 * @param caution the weight that the worst tenth of batches had beside the mean, from 0 to 1
 * @param batches the ids of the batches it was given
 * @param leftOut the ids of those among them that the method did not learn from
 */
public record Provenance(
    String method,
    long seed,
    double caution,
    String processHash,
    String dataHash,
    List<String> batches,
    List<String> leftOut) {
  /** Of a policy that learnt from every batch. */
  public Provenance(
      String method,
      long seed,
      double caution,
      String processHash,
      String dataHash,
      List<String> batches) {
    this(method, seed, caution, processHash, dataHash, batches, List.of());
  }

  /** How many batches it learnt from, such as "8 batches" or "6 of 8 batches". */
  public String count() {
    return (leftOut.isEmpty() ? "" : batches.size() - leftOut.size() + " of ")
        + (batches.size() + " batches");
  }
}
