/** Alarms: their kinds, and the manager that delays, acknowledges and clears them. */
@NullMarked
package org.feedpilot.agent.alarm;

import org.jspecify.annotations.NullMarked;
