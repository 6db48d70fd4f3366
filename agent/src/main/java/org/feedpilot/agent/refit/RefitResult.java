package org.feedpilot.agent.refit;

import java.util.Optional;
import org.feedpilot.agent.journal.entry.JsonValues;

/**
 * How a refit ended.
 *
 * @param text for people
 * @param version the one it made
 */
public record RefitResult(RefitOutcome outcome, String text, Optional<PolicyVersion> version) {
  /** The ways it can end. */
  public enum RefitOutcome {
    /** It made a version, which waits for a person. */
    CANDIDATE,
    /** It made a version, and the rule promoted it. */
    PROMOTED,
    /** There was nothing new to learn from. */
    SKIPPED,
    FAILED,
    TIMED_OUT,
    OUT_OF_MEMORY;

    /** Its name in the journal and the metrics. */
    public String label() {
      return JsonValues.label(this);
    }
  }

  /** One that made no version. */
  RefitResult(RefitOutcome outcome, String text) {
    this(outcome, text, Optional.empty());
  }
}
