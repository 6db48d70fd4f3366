package org.feedpilot.engine.kinetics;

/**
 * A kinetic parameter and its log-normal prior.
 *
 * @param uncertainty the standard deviation of its logarithm, before any batch is seen
 * @param spread the standard deviation of its logarithm from one batch to the next
 */
public record Parameter(
    String name, String unit, double value, double uncertainty, double spread) {}
