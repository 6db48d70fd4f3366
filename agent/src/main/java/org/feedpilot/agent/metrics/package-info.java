/** What Prometheus scrapes. It only reads the agent's snapshots. */
@NullMarked
package org.feedpilot.agent.metrics;

import org.jspecify.annotations.NullMarked;
