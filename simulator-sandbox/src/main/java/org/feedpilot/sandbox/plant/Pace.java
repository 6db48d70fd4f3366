package org.feedpilot.sandbox.plant;

import java.time.Duration;

/**
 * How batch time passes.
 *
 * @param speed as a multiple of real time
 * @param lockStep whether time stands at each decision until the agent has made it, then jumps to
 *     the next. While no agent can answer (a hold, a lost link, a fallback), it passes at {@code
 *     speed}.
 * @param samplesPerStep readings of each sensor from one decision to the next
 * @param pause the wall time between batches
 */
public record Pace(double speed, boolean lockStep, int samplesPerStep, Duration pause) {}
