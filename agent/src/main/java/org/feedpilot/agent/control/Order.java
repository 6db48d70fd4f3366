package org.feedpilot.agent.control;

import java.util.Map;

/** What an operator can ask of a reactor. */
public sealed interface Order {
  /** Changes the mode. It also ends a stop after fencing or refused writes. */
  record SetMode(Mode mode) implements Order {}

  /**
   * In advisory mode, sends the recommendation.
   *
   * @param sequence of the decision that the operator saw; a different recommendation since then is
   *     refused
   */
  record Accept(long sequence) implements Order {}

  /** Goes to manual mode with these values. An action that is left out keeps its value. */
  record SetFeed(Map<String, Double> values) implements Order {}

  /**
   * A lab result, and the batch hour when its sample was drawn. It may come after the harvest.
   *
   * @param verified whether the operator has confirmed it, even if it is implausible. A verified
   *     volume outranks the gauge
   */
  record Assay(String variable, double value, double hours, boolean verified) implements Order {
    public Assay(String variable, double value, double hours) {
      this(variable, value, hours, false);
    }
  }

  /** Takes back the lab result of a sample. */
  record VoidAssay(String variable, double hours) implements Order {}

  /** Says how much of each of these actions the batch has really had. */
  record SetTotal(Map<String, Double> values) implements Order {}

  /** Acknowledges an alarm by its id. */
  record Acknowledge(String alarm) implements Order {}
}
