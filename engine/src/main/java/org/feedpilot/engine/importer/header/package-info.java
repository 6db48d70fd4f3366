/**
 * Finds a table's header and its rows of data, and matches its columns to the variables of a
 * layout.
 */
@NullMarked
package org.feedpilot.engine.importer.header;

import org.jspecify.annotations.NullMarked;
