package org.feedpilot.engine.kinetics;

import org.ejml.data.DMatrixRMaj;

/**
 * Where the kinetics carry a state.
 *
 * @param sensitivity a row for each state: its derivatives by the starting states, then by the
 *     inputs that were asked for
 */
public record Flow(double[] state, DMatrixRMaj sensitivity) {}
