/**
 * The controller of one reactor: a deterministic state machine, {@link Event}s in and {@link
 * Effect}s out. It has no threads, sockets or clock, so the live agent, {@code decide}, replay and
 * crash recovery all run the same code.
 *
 * <p>Start at {@link Controller#handle}, which is the cycle. {@code ActiveBatch} takes the inputs,
 * {@code Advisor} estimates and advises, {@code SetpointSelector} picks by mode, the {@code Guard}
 * limits, and {@code ControlLoop} says whether to write. {@code ModeMachine} owns the mode, and
 * {@code Supervisor} acts on it.
 */
@NullMarked
package org.feedpilot.agent.control;

import org.jspecify.annotations.NullMarked;
