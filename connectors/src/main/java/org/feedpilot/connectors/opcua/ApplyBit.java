package org.feedpilot.connectors.opcua;

import java.util.Optional;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.opcua.ReactorTags.ApplyTag;

/**
 * The pulses on one apply bit. A controller samples the bit, so each level is held for the pulse's
 * time. The bit rests low, which lets the next edge come at once.
 *
 * <pre>
 * UNKNOWN --written or seen low--&gt; LOW --an edge is due--&gt; HIGH --written low--&gt; LOW
 * </pre>
 */
final class ApplyBit {
  private enum Level {
    UNKNOWN,
    LOW,
    HIGH
  }

  private final ApplyTag apply;
  private Level level = Level.UNKNOWN;
  private Deadline held = Deadline.now();
  private boolean due;

  ApplyBit(ApplyTag apply) {
    this.apply = apply;
  }

  Tag tag() {
    return apply.tag();
  }

  /** A setpoint has been written. */
  void requestEdge() {
    due = true;
  }

  boolean isDue() {
    return due;
  }

  /** The level to write now, if any. */
  Optional<Boolean> next() {
    boolean changes =
        switch (level) {
          case UNKNOWN -> due;
          case LOW -> due && held.passed();
          case HIGH -> held.passed();
        };
    return changes ? Optional.of(level == Level.LOW) : Optional.empty();
  }

  void written(boolean high) {
    level = high ? Level.HIGH : Level.LOW;
    held = Deadline.in(apply.pulse());
    due &= !high;
  }

  /** Takes the level that a scan shows. Someone else may have set the bit. */
  void observe(Scan scan) {
    boolean high;
    try {
      high = scan.number(tag()) != 0;
    } catch (OpcUaException unreadable) {
      return; // Its own writes then tell its level.
    }
    if (level == Level.UNKNOWN && !high) {
      written(false);
    } else if (level == Level.LOW && high && held.passed()) {
      level = Level.UNKNOWN;
    }
  }

  /** Whether it is to rise, or to fall again. */
  boolean isPulsing() {
    return due || level == Level.HIGH;
  }

  /** The session is lost. The edge is not made up for, but a bit that may be high is lowered. */
  void interrupt() {
    level = isPulsing() ? Level.HIGH : Level.UNKNOWN;
    due = false;
  }

  /** A write has failed. The edge is not made up for. */
  void reset() {
    level = Level.UNKNOWN;
    due = false;
  }
}
