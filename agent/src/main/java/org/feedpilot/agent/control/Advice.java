package org.feedpilot.agent.control;

/**
 * What the policy wants, before the guard: {@code wanted[a] = nominal[a] + sum(shares[a])}.
 *
 * @param shares for each action, what each state's distance from its reference adds
 */
public record Advice(double[] nominal, double[][] shares, double[] wanted) {}
