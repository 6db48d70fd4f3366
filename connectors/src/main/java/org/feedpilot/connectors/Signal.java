package org.feedpilot.connectors;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;

/** An input about one reactor, received over a link. */
public sealed interface Signal {
  /** A new measurement. Its value is finite, unless its quality is bad: then it is NaN. */
  record Reading(String variable, double value, Quality quality, Sampled sampled)
      implements Signal {
    /** A good measurement of the present. */
    public static Reading of(String variable, double value) {
      return new Reading(variable, value, Quality.GOOD, Sampled.NOW);
    }
  }

  /** The sensor is alive and still shows its last good value. This is no new measurement. */
  record Confirmed(String variable, double value) implements Signal {}

  /** Which batch is in the vessel, and the hours since its inoculation by the plant's clock. */
  record BatchStatus(String batch, BatchState state, double hours) implements Signal {}

  /**
   * What a plant shows of its batch, if it lacks one of the three parts of a {@link BatchStatus}. A
   * part is empty if the plant has no tag for it, or has cleared that tag between batches.
   *
   * @param started the time of inoculation, from a plant that counts no hours
   */
  record BatchReport(
      Optional<String> id,
      Optional<BatchState> state,
      OptionalDouble hours,
      Optional<Instant> started)
      implements Signal {
    /** As from a plant with all three parts, whose cleared id is empty and cleared clock is 0. */
    public BatchStatus asStatus() {
      return new BatchStatus(id.orElse(""), state.orElseThrow(), hours.orElse(0));
    }
  }

  /**
   * A counter of what a pump has delivered, in the action's unit times hours. Only its changes have
   * a meaning: it may be noisy, wrap round or be zeroed, as a bottle's weight does. Always finite.
   */
  record Total(String action, double amount) implements Signal {}

  /** What the plant really applies, such as the pump's flow. Always finite. */
  record ReadBack(String action, double value) implements Signal {}

  /**
   * The setpoint that the plant holds, whoever set it. Always finite. A link need not repeat one
   * that is the agent's own.
   */
  record InForce(String action, double value) implements Signal {}

  /** The plant controller's counter has changed. */
  record PlantHeartbeat(long counter) implements Signal {}

  /** The link reaches this reactor. */
  record LinkUp(String link) implements Signal {}

  /** The link does not reach this reactor. Sent again only if the reason changes. */
  record LinkDown(String link, String reason) implements Signal {}

  /** A tag is missing or unusable. It is retried, and reported again only if the reason changes. */
  record TagTrouble(String tag, String reason) implements Signal {}

  /** A tag that was unusable works again. */
  record TagRestored(String tag) implements Signal {}

  /**
   * What became of a setpoint. One that a newer setpoint replaced may get no answer. One that was
   * accepted becomes unknown if the link finds that the plant may have dropped it.
   */
  record Written(long sequence, Outcome outcome, String reason) implements Signal {}

  /** A newer agent commands this reactor. */
  record Fenced(String reason) implements Signal {}

  /** The quality that the source reports. Only good values are fit for control. */
  enum Quality {
    GOOD,
    UNCERTAIN,
    BAD
  }

  /** Where a batch stands. */
  enum BatchState {
    IDLE,
    RUNNING,
    HELD,
    COMPLETE,
    ABORTED;

    public boolean isUnderWay() {
      return this == RUNNING || this == HELD;
    }
  }

  /** The result of writing a setpoint. */
  enum Outcome {
    /** The other side holds the values. */
    ACCEPTED,
    /** It does not: they were rejected, altered, out of range, or expired before they could go. */
    REFUSED,
    /** They were sent, and no answer came. */
    UNKNOWN
  }

  /** When a reading's sample was drawn. */
  sealed interface Sampled {
    Sampled NOW = new Now();

    /** At the time of its frame. */
    record Now() implements Sampled {}

    /** At a batch hour, as for a late assay. */
    record AtHours(double hours) implements Sampled {}

    /** At a wall-clock time, as for a late assay from a lab that knows no batch hours. */
    record At(Instant instant) implements Sampled {}
  }
}
