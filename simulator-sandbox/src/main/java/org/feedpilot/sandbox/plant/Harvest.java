package org.feedpilot.sandbox.plant;

/**
 * The true result of a completed batch, which no server exposes.
 *
 * @param seed reproduces the culture, to try another feed on it
 * @param states the true final states
 */
public record Harvest(String batch, long seed, double[] states, double profit) {}
