/**
 * Tells people what needs them, by webhook and by e-mail. It watches the agent, and sends on
 * threads of its own.
 */
@NullMarked
package org.feedpilot.agent.notification;

import org.jspecify.annotations.NullMarked;
