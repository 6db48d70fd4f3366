/**
 * The load run: many reactors on one agent or a fleet. The plant, the broker and each agent are
 * processes, so the heap, threads and processor time that are reported are the agents' alone.
 */
@NullMarked
package org.feedpilot.benchmarks.load;

import org.jspecify.annotations.NullMarked;
