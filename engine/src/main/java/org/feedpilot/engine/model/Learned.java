package org.feedpilot.engine.model;

import java.util.List;

/** A method's result, with sentences on what its user should know. */
public record Learned(Law law, Model model, List<String> notes) {}
