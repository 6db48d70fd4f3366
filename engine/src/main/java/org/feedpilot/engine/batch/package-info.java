/**
 * Past batches, and their way from a lab's files and back to a table. Each table gives recordings,
 * which are named, joined by time and tidied. Every repair is told; what is ambiguous is refused.
 */
@NullMarked
package org.feedpilot.engine.batch;

import org.jspecify.annotations.NullMarked;
