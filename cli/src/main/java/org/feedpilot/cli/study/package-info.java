/** The study commands, which compare methods on simulated plants. */
@NullMarked
package org.feedpilot.cli.study;

import org.jspecify.annotations.NullMarked;
