package org.feedpilot.connectors.kafka;

/**
 * Fencing by epoch: the agent with the highest commands the reactor. A fenced agent sends nothing
 * until its own epoch rises, which only its operator can cause. It then sends an epoch above the
 * other agent's.
 */
final class EpochFence {
  private long own = -1;
  private long sentEpoch = -1;
  private long highest = -1;
  private boolean fenced;

  /** Records an epoch that any agent has used. Returns whether it has just fenced this agent. */
  boolean observeEpoch(long epoch) {
    highest = Math.max(highest, epoch);
    boolean newlyFenced = !fenced && own >= 0 && highest > sentEpoch;
    fenced |= newlyFenced;
    return newlyFenced;
  }

  /** Whether a command with the agent's epoch may be sent. */
  boolean admits(long epoch) {
    if (epoch > own) {
      own = epoch;
      sentEpoch = Math.max(epoch, fenced ? highest + 1 : sentEpoch);
    }
    fenced = highest > sentEpoch;
    return !fenced;
  }

  /** The epoch that commands carry. */
  long sentEpoch() {
    return sentEpoch;
  }

  String reason() {
    return "its epoch " + highest + " is newer than this agent's " + sentEpoch + ".";
  }
}
