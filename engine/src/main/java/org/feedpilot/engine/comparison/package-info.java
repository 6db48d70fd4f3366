/** Rehearses ways of feeding on plants drawn from a model's posterior, and compares them. */
@NullMarked
package org.feedpilot.engine.comparison;

import org.jspecify.annotations.NullMarked;
