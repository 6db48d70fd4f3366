/** Commands and wiring. Results go to stdout, progress and logs to stderr. */
@NullMarked
package org.feedpilot.cli;

import org.jspecify.annotations.NullMarked;
