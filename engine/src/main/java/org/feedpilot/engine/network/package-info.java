/**
 * The dynamic Bayesian network: its posterior, the gradient of a policy's reward, and the two ways
 * to train on it, {@link org.feedpilot.engine.network.Dbn} and {@link
 * org.feedpilot.engine.network.Published}. Only the Taylor prior reads the kinetics.
 *
 * <p>Variables are numbered states first, then actions, then each state's shortfall.
 */
@NullMarked
package org.feedpilot.engine.network;

import org.jspecify.annotations.NullMarked;
