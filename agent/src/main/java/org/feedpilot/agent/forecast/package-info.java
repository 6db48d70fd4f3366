/**
 * Forecasts of running batches, made on demand on a thread of their own. Control never reads them.
 */
@NullMarked
package org.feedpilot.agent.forecast;

import org.jspecify.annotations.NullMarked;
