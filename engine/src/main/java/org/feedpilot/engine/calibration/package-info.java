/**
 * From batches to the posterior of a hybrid model. Start at {@link
 * org.feedpilot.engine.calibration.HybridPosterior}. Nothing here knows of policies.
 */
@NullMarked
package org.feedpilot.engine.calibration;

import org.jspecify.annotations.NullMarked;
