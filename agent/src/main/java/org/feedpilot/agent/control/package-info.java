/**
 * The controller of one reactor: a deterministic state machine, {@link Event}s in and {@link
 * Effect}s out. It has no threads, sockets or clock, so the live agent, {@code decide}, replay and
 * crash recovery all run the same code.
 */
@NullMarked
package org.feedpilot.agent.control;

import org.jspecify.annotations.NullMarked;
