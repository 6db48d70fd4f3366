/**
 * The journal's format: how a controller's events and effects become entries, and how entries are
 * replayed. No SQL, no threads.
 */
@NullMarked
package org.feedpilot.agent.journal.entry;

import org.jspecify.annotations.NullMarked;
