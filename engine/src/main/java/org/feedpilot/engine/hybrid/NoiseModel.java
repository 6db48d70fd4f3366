package org.feedpilot.engine.hybrid;

/**
 * What is random in a batch.
 *
 * @param process each state's process noise over a whole batch, as a share of its level
 * @param steady its further process noise whatever its level, as a share of its size
 */
public record NoiseModel(SensorNoise sensors, double[] process, double[] steady) {}
