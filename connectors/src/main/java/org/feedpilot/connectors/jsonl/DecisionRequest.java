package org.feedpilot.connectors.jsonl;

import java.util.Map;
import java.util.OptionalDouble;

/**
 * One input line about a batch. Its numbers are finite, and those that were null are left out.
 *
 * @param applied what the pumps really did since the batch's last line; a dose's is its amount
 * @param sample the volume that is drawn at this time, if it is not the usual one
 */
public record DecisionRequest(
    String batch,
    double hours,
    Map<String, Double> values,
    Map<String, Double> applied,
    OptionalDouble sample) {
  public DecisionRequest(
      String batch, double hours, Map<String, Double> values, Map<String, Double> applied) {
    this(batch, hours, values, applied, OptionalDouble.empty());
  }
}
