/** The commands that set up, run and inspect an agent, and the agent's wiring. */
@NullMarked
package org.feedpilot.cli.operation;

import org.jspecify.annotations.NullMarked;
