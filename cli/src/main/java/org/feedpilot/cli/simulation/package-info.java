/** The commands that run a simulated plant: simulate, sandbox and demo. */
@NullMarked
package org.feedpilot.cli.simulation;

import org.jspecify.annotations.NullMarked;
