package org.feedpilot.agent.control;

/** What the plant has answered to one batch's setpoint writes. */
final class WriteMonitor {
  private static final int MOST_FAILURES = 3;

  /** A write that has had no answer for so long no longer excuses a difference. */
  private static final double ANSWER_SECONDS = 10;

  // Sequences of setpoints that the plant has not accepted yet, or 0.
  private long unanswered;
  private long finalStop;

  private double sentAt;
  private int failures;

  void sent(long sequence, double seconds) {
    unanswered = sequence;
    sentAt = seconds;
  }

  /** Marks the setpoint that the finished batch has left the pumps with. */
  void finalStop(long sequence) {
    finalStop = sequence;
  }

  void accepted(long sequence) {
    unanswered = sequence >= unanswered ? 0 : unanswered;
    finalStop = sequence == finalStop ? 0 : finalStop;
    failures = 0;
  }

  /** Counts a failed write, and returns whether to try again. */
  boolean mayRetry() {
    return ++failures < MOST_FAILURES;
  }

  void resetFailures() {
    failures = 0;
  }

  /** The failed writes in a row. */
  int failures() {
    return failures;
  }

  boolean isFinalStop(long sequence) {
    return finalStop > 0 && sequence == finalStop;
  }

  /** Whether a setpoint may still be on its way. */
  boolean awaited(double seconds) {
    return unanswered > 0 && seconds - sentAt < ANSWER_SECONDS;
  }
}
