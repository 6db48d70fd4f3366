package org.feedpilot.engine.massbalance;

/**
 * Something in the batches that the balance does not allow, with its likely cause.
 *
 * @param conclusive whether no real culture could explain it
 */
record Contradiction(boolean conclusive, String text) {}
