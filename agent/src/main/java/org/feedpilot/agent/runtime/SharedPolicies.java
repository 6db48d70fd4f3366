package org.feedpilot.agent.runtime;

import org.feedpilot.agent.journal.entry.Entry;

/** Keeps the policy versions of a fleet's reactors the same on every member. */
public interface SharedPolicies {
  /** For an agent that keeps no versions. */
  SharedPolicies NONE = new SharedPolicies() {};

  /** The reactor is about to start here. This may wait for the topic. */
  default void takeOver(String reactor) {}

  /** It runs here no longer. */
  default void leave(String reactor) {}

  /** Stores a file that has come through the topic. */
  default void mirror(Entry policyFile) {}
}
