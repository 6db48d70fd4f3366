/**
 * Forecasts of a batch's remaining trajectory, with their variance by cause and Shapley values. It
 * uses a model only through its posterior draws.
 */
@NullMarked
package org.feedpilot.engine.forecast;

import org.jspecify.annotations.NullMarked;
