/** A quantity through time: samples, a schedule or a table. */
@NullMarked
package org.feedpilot.engine.series;

import org.jspecify.annotations.NullMarked;
