/** How well a method foresees batches that it has not seen, beside plain baselines. */
@NullMarked
package org.feedpilot.engine.validation;

import org.jspecify.annotations.NullMarked;
