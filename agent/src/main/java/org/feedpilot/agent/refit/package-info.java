/**
 * Learning from finished batches: the store of policy versions, refits in a child process, and
 * promotion. The control path only ever looks up a policy that is already in memory.
 */
@NullMarked
package org.feedpilot.agent.refit;

import org.jspecify.annotations.NullMarked;
