/** Batch after batch on hidden plants, through the real agent, with automatic promotion. */
@NullMarked
package org.feedpilot.benchmarks.campaign;

import org.jspecify.annotations.NullMarked;
