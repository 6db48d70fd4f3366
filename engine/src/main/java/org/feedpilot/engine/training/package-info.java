/** Batches in, policy out. */
@NullMarked
package org.feedpilot.engine.training;

import org.jspecify.annotations.NullMarked;
