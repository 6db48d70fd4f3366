/**
 * The HTTP server that the console and the workbench share: its socket, access checks, limits and
 * static files. It knows nothing of reactors.
 */
@NullMarked
package org.feedpilot.agent.web;

import org.jspecify.annotations.NullMarked;
