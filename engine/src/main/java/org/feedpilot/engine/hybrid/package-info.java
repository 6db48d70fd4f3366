/**
 * Kinetics calibrated on batches, a network for what they miss, and the law that does best under
 * both.
 */
@NullMarked
package org.feedpilot.engine.hybrid;

import org.jspecify.annotations.NullMarked;
