/**
 * The closed loop that studies, comparisons and the sandbox share: a feeding rule feeds a plant to
 * harvest. Monte Carlo simulation repeats it over posterior draws.
 */
@NullMarked
package org.feedpilot.engine.simulation;

import org.jspecify.annotations.NullMarked;
