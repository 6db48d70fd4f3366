/** The state of a running batch, from whatever readings have come. */
@NullMarked
package org.feedpilot.engine.estimation;

import org.jspecify.annotations.NullMarked;
