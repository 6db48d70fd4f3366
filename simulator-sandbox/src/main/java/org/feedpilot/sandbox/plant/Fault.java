package org.feedpilot.sandbox.plant;

import java.util.Optional;

/**
 * Something that goes wrong for a span of batch hours.
 *
 * @param variable the state whose sensor, or the action whose pump, is at fault; otherwise -1
 * @param size a drift per hour or a spike, in the state's unit, or the share that a pump delivers
 * @param reactor the only reactor that it applies to
 * @param batch the only batch that it applies to, counted from 1
 */
public record Fault(
    Kind kind,
    int variable,
    double size,
    double from,
    double until,
    Optional<String> reactor,
    Optional<Integer> batch) {

  /** What goes wrong. */
  public enum Kind {
    STUCK,
    DRIFT,
    SPIKE,
    DEAD,
    WEAK_PUMP,
    LOST_LINK,
    RESTART,
    HOLD,
    ABORT
  }

  boolean appliesTo(String reactorName, int batchNumber) {
    return reactor.map(reactorName::equals).orElse(true)
        && batch.map(only -> only == batchNumber).orElse(true);
  }

  boolean activeAt(double hours) {
    return from <= hours && hours < until;
  }
}
