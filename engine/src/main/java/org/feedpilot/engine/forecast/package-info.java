/** Where a batch is heading, how sure that is, and why. It knows a model only by its draws. */
@NullMarked
package org.feedpilot.engine.forecast;

import org.jspecify.annotations.NullMarked;
