/** The {@code advise} command: one sheet in, and advice out as text, JSON or a page. */
@NullMarked
package org.feedpilot.cli.advice;

import org.jspecify.annotations.NullMarked;
