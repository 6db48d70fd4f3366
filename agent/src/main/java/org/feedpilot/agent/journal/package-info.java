/**
 * The record of all that controllers heard and did, in SQLite under a hash chain. One thread writes
 * it; readers have connections of their own, and never hold that thread up.
 */
@NullMarked
package org.feedpilot.agent.journal;

import org.jspecify.annotations.NullMarked;
