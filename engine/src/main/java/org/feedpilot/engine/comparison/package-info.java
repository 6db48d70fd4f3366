/**
 * Paired comparisons of two feeding rules on the same posterior draws, and the verdict on a newly
 * trained law.
 */
@NullMarked
package org.feedpilot.engine.comparison;

import org.jspecify.annotations.NullMarked;
