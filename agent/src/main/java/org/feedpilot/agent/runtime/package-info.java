/** The running agent. Threads and clocks live here, and join links, controllers and the journal. */
@NullMarked
package org.feedpilot.agent.runtime;

import org.jspecify.annotations.NullMarked;
