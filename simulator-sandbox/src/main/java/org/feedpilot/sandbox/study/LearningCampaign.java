package org.feedpilot.sandbox.study;

import java.util.Locale;
import org.feedpilot.sandbox.study.UnknownPlants.Learner;

/**
 * How a learner gets its batches on an organism: some from the lab, and then perhaps more of its
 * own.
 *
 * @param more how many batches follow the lab's
 */
public record LearningCampaign(Learner learner, Source source, int more) {
  /** How each further batch is fed. */
  public enum Source {
    /** As {@code design} proposes, after learning from every batch before it. */
    DESIGN,
    /** As {@code design} proposes them all at once. */
    RACK,
    /** By the policy that was trained on every batch before it. */
    POLICY
  }

  /** The lab's batches alone. */
  public LearningCampaign(Learner learner) {
    this(learner, Source.POLICY, 0);
  }

  /** Such as balance:8, or balance:3+design:5. */
  public String name() {
    return learner.method()
        + ":"
        + learner.batches()
        + (more == 0 ? "" : "+" + source.name().toLowerCase(Locale.ROOT) + ":" + more);
  }
}
