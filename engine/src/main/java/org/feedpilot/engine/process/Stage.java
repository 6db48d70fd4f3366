package org.feedpilot.engine.process;

import java.util.List;

/** A unit operation: a run of steps until hour {@code end}, with its own states and actions. */
public record Stage(String name, double end, List<String> states, List<String> actions) {}
