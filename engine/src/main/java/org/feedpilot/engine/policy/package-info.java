/** A trained policy, where it came from, and its file. */
@NullMarked
package org.feedpilot.engine.policy;

import org.jspecify.annotations.NullMarked;
