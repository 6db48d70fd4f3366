/** The one check that every setpoint passes. It keeps no state and outranks policy and operator. */
@NullMarked
package org.feedpilot.agent.guard;

import org.jspecify.annotations.NullMarked;
