/**
 * Gross error detection: checks a process file's mass and volume balances against the batches,
 * before any rate is learnt from them. It does not depend on models.
 */
@NullMarked
package org.feedpilot.engine.massbalance;

import org.jspecify.annotations.NullMarked;
