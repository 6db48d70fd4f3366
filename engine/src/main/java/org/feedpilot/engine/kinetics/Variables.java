package org.feedpilot.engine.kinetics;

import java.util.List;

/**
 * What the kinetics need to know of a process.
 *
 * @param floors the least value of each state: 0, or minus infinity
 * @param scales a typical size of each state, above 0
 */
public record Variables(
    List<String> states, double[] floors, double[] scales, List<String> actions) {}
