/**
 * The dynamic Bayesian network: the model, its prior and its posterior. It never reads the
 * kinetics. Variables are numbered states first, then actions, then each state's shortfall.
 */
@NullMarked
package org.feedpilot.engine.network;

import org.jspecify.annotations.NullMarked;
