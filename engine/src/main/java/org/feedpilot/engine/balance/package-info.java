/**
 * Writes general-purpose kinetics on a mass balance, scaled to past batches. It fits nothing:
 * calibration finds which terms are real.
 */
@NullMarked
package org.feedpilot.engine.balance;

import org.jspecify.annotations.NullMarked;
