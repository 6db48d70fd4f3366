package org.feedpilot.connectors.kafka;

/**
 * Which agent commands a reactor: the one with the highest epoch. An agent that has lost stays
 * silent until its own epoch rises, which only its operator can cause. Then it outbids the other.
 */
final class EpochFence {
  private long own = -1;
  private long bid = -1;
  private long highest = -1;
  private boolean fenced;

  /** Notes an epoch that an agent has used. Says whether this agent has just lost. */
  boolean saw(long epoch) {
    highest = Math.max(highest, epoch);
    boolean loses = !fenced && own >= 0 && highest > bid;
    fenced |= loses;
    return loses;
  }

  /** Whether a command of the agent's epoch may go. */
  boolean admits(long epoch) {
    if (epoch > own) {
      own = epoch;
      bid = Math.max(epoch, fenced ? highest + 1 : bid);
    }
    fenced = highest > bid;
    return !fenced;
  }

  /** The epoch that commands carry. */
  long bid() {
    return bid;
  }

  String reason() {
    return "its epoch " + highest + " is newer than this agent's " + bid + ".";
  }
}
