/**
 * Read-backs that are running totals or a bottle's weight. {@link Totaliser} gives the amounts and
 * the flow. Like the controller that uses it, it is deterministic and has no clock.
 */
@NullMarked
package org.feedpilot.agent.control.totaliser;

import org.jspecify.annotations.NullMarked;
