/**
 * Drafts a process file from a lab's own tables; start at {@code ProcessDraft}. What each column
 * means is a guess from its name and values, which the draft says; every number in it comes from
 * reading the tables as training would.
 */
@NullMarked
package org.feedpilot.engine.importer.draft;

import org.jspecify.annotations.NullMarked;
