/**
 * From a posterior to a feedback law, by stochastic gradient ascent on simulated batches. Start at
 * {@link org.feedpilot.engine.planning.Planner}. Nothing here knows which kind of model it plans
 * for.
 */
@NullMarked
package org.feedpilot.engine.planning;

import org.jspecify.annotations.NullMarked;
