/** The commands that work on batch files: init, data, train, validate and explain. */
@NullMarked
package org.feedpilot.cli.learning;

import org.jspecify.annotations.NullMarked;
