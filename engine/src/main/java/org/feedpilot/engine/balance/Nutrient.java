package org.feedpilot.engine.balance;

/**
 * A substance that is fed or used up, with the names of its constants.
 *
 * @param half where it supports half the fastest growth
 * @param scarce the much lower level at which maintenance fails
 * @param inert whether it acts without being used up, as an inducer does
 */
record Nutrient(Substance substance, String half, String scarce, boolean inert) {
  String name() {
    return substance.name();
  }

  /**
   * Monod's law. With a bypass e above 0, it falls only to e / (1 + e) as the nutrient runs out.
   */
  String monod(String constant, String bypass) {
    return "((%1$s + %3$s * %2$s) / (%1$s + (1 + %3$s) * %2$s))"
        .formatted(name(), constant, bypass);
  }
}
