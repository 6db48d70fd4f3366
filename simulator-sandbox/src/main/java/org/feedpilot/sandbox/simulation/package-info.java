/** A simulated culture. Only here is the true state known; learners get its readings. */
@NullMarked
package org.feedpilot.sandbox.simulation;

import org.jspecify.annotations.NullMarked;
