package org.feedpilot.connectors.jsonl;

import java.util.Map;

/**
 * One input line about a batch. Its numbers are finite, and those that were null are left out.
 *
 * @param applied what the pumps really did since the batch's last line
 */
public record DecisionRequest(
    String batch, double hours, Map<String, Double> values, Map<String, Double> applied) {}
