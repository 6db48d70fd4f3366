package org.feedpilot.agent.refit;

import java.util.Optional;

/**
 * How a refit ended.
 *
 * @param text for people
 * @param version the one it made
 */
public record RefitResult(Outcome outcome, String text, Optional<PolicyVersion> version) {
  /** The ways it can end. */
  public enum Outcome {
    /** It made a version, which waits for a person. */
    CANDIDATE,
    /** It made a version, and the rule promoted it. */
    PROMOTED,
    /** There was nothing new to learn from. */
    SKIPPED,
    FAILED,
    TIMED_OUT,
    OUT_OF_MEMORY;

    /** As the journal and the metrics spell it. */
    public String label() {
      return StoreCodec.label(this);
    }
  }

  static RefitResult fruitless(Outcome outcome, String text) {
    return new RefitResult(outcome, text, Optional.empty());
  }
}
