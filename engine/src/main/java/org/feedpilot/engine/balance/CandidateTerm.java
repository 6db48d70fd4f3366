package org.feedpilot.engine.balance;

/**
 * A term of the rate laws that an organism may not have. Its parameter is 0 if it is absent, and
 * else some multiple of the parameter's stated value, which is that of a slight effect.
 *
 * @param chance that it is present, before any batch is seen
 * @param guess the multiple that a fit starts from
 */
public record CandidateTerm(double chance, double guess) {}
