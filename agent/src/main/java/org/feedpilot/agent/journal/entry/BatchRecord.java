package org.feedpilot.agent.journal.entry;

import java.time.Instant;
import java.util.Optional;
import org.feedpilot.agent.control.Effect.Outcome;

/**
 * One batch in the journal.
 *
 * @param id unique in the journal, which the plant's id need not be
 * @param batch the plant's id
 * @param process the hash of its process
 * @param policy its policy's version; absent if it ran on the recipe
 * @param outcome absent while it is under way
 * @param hours at its end, or NaN
 * @param unseenHours the hours that the agent missed, in which the feed is assumed
 * @param excluded why an operator keeps it out of training
 */
public record BatchRecord(
    long id,
    String reactor,
    String batch,
    Instant began,
    String process,
    Optional<String> policy,
    Optional<Outcome> outcome,
    double hours,
    double unseenHours,
    Optional<String> excluded) {
  public boolean isComplete() {
    return outcome.equals(Optional.of(Outcome.COMPLETE));
  }
}
