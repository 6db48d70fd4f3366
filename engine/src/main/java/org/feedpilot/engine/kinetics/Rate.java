package org.feedpilot.engine.kinetics;

import java.util.Set;

/**
 * A named expression of the process file.
 *
 * @param inputs which of the {@link Kinetics}' inputs it depends on, through other rates too
 */
public record Rate(String name, Set<Integer> inputs) {}
