package org.feedpilot.engine.model;

import org.ejml.data.DMatrixRMaj;

/**
 * Where a model expects the process's n states to go.
 *
 * @param byState a row for each state: its derivative by each entry of the vector that was advanced
 * @param byAction a row for each state: its derivative by each action
 * @param noiseVariance the variance that process noise adds to each state on the way
 */
public record Transition(
    double[] state, DMatrixRMaj byState, DMatrixRMaj byAction, double[] noiseVariance) {}
