/**
 * Gross error detection: holds a process file's balance against the batches, before any rate is
 * learnt from it. It knows nothing of models.
 */
@NullMarked
package org.feedpilot.engine.reconciliation;

import org.jspecify.annotations.NullMarked;
