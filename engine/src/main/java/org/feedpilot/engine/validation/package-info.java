/** Leave-one-out cross-validation of a method, beside plain baselines. */
@NullMarked
package org.feedpilot.engine.validation;

import org.jspecify.annotations.NullMarked;
