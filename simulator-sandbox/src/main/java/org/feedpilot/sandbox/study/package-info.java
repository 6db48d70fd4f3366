/**
 * Comparisons of methods on simulated plants. Learners get readings, never a plant's true
 * parameters or state.
 */
@NullMarked
package org.feedpilot.sandbox.study;

import org.jspecify.annotations.NullMarked;
