/** What a process file says: variables, stages, time grid, limits, reward and kinetics. */
@NullMarked
package org.feedpilot.engine.process;

import org.jspecify.annotations.NullMarked;
