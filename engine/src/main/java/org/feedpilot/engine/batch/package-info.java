/**
 * A past batch as time series, the entry point for reading batch files, and the batch table that is
 * written back.
 */
@NullMarked
package org.feedpilot.engine.batch;

import org.jspecify.annotations.NullMarked;
