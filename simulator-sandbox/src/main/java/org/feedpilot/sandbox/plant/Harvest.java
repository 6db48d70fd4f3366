package org.feedpilot.sandbox.plant;

/**
 * The truth about a completed batch, which no face serves.
 *
 * @param seed grows the same culture again, to try another feed on it
 * @param states the true final states
 */
public record Harvest(String batch, long seed, double[] states, double profit) {}
