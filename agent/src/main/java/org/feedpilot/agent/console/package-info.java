/**
 * The HTTP server: pages, JSON API, metrics and health. Browsers poll it, so the agent never waits
 * for one.
 */
@NullMarked
package org.feedpilot.agent.console;

import org.jspecify.annotations.NullMarked;
