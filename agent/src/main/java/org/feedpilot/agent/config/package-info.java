/** The agent file: its reactors and their connections. Reading it touches no plant and no store. */
@NullMarked
package org.feedpilot.agent.config;

import org.jspecify.annotations.NullMarked;
