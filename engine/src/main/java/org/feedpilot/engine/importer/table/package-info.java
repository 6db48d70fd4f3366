/**
 * Rows and cells from files as labs save them: delimited text in any common dialect, and xlsx
 * workbooks. Rows are streamed, within stated limits. Nothing here knows what a column means.
 */
@NullMarked
package org.feedpilot.engine.importer.table;

import org.jspecify.annotations.NullMarked;
