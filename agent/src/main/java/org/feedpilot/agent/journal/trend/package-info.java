/** A batch's entries as time series, for plots, profit and training. No SQL. */
@NullMarked
package org.feedpilot.agent.journal.trend;

import org.jspecify.annotations.NullMarked;
