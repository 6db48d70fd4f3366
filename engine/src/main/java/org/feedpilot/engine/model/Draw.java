package org.feedpilot.engine.model;

/** One plant that the evidence allows: dynamics on the n states, and where they would then be. */
public record Draw(Dynamics dynamics, Gaussian state) {}
