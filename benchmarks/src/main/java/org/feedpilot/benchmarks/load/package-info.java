/**
 * The load run: many reactors on one agent. The plant, the broker and the agent are three
 * processes, so the heap, threads and processor time that are reported are the agent's alone.
 */
@NullMarked
package org.feedpilot.benchmarks.load;

import org.jspecify.annotations.NullMarked;
