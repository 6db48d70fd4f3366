package org.feedpilot.engine.balance;

/**
 * A concentration in the balance.
 *
 * @param level the name of the rate that gives it as a share of its size
 */
record Substance(int index, String name, String level, double size) {}
