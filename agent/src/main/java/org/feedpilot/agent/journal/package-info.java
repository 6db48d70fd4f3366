/**
 * The journal's storage: every controller's inputs and decisions, in SQLite under a hash chain. One
 * thread writes it. Readers have their own connections, and never block that thread.
 */
@NullMarked
package org.feedpilot.agent.journal;

import org.jspecify.annotations.NullMarked;
