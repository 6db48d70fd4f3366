/**
 * The program's entry point. The subpackages hold its commands, by job. Results go to stdout,
 * progress and logs to stderr.
 */
@NullMarked
package org.feedpilot.cli;

import org.jspecify.annotations.NullMarked;
