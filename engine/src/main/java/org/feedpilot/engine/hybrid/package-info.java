/**
 * The hybrid model: kinetics, with a remainder for what they miss. Nothing here knows of
 * calibration or planning.
 */
@NullMarked
package org.feedpilot.engine.hybrid;

import org.jspecify.annotations.NullMarked;
