/** JSON Lines: one request a line, and one reply to each, for a user's own simulator. */
@NullMarked
package org.feedpilot.connectors.jsonl;

import org.jspecify.annotations.NullMarked;
