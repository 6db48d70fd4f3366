/** What the commands share: output, tables, progress and common flags. */
@NullMarked
package org.feedpilot.cli.terminal;

import org.jspecify.annotations.NullMarked;
