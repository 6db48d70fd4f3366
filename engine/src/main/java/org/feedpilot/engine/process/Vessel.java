package org.feedpilot.engine.process;

import java.util.List;

/**
 * What can overflow.
 *
 * @param volume the index of the state that is the volume
 * @param feeds the indices of the actions that fill it, in its unit per hour
 */
public record Vessel(int volume, double capacity, List<Integer> feeds) {}
