package org.feedpilot.engine.document;

/**
 * A model's equations overflowed, or gave no number, at one point. Code that explores many points,
 * such as a sampler or an optimiser, catches this and goes on. Where it reaches the user, the
 * message names the equation, as for any bad input.
 */
public final class DivergenceException extends InputException {
  private static final long serialVersionUID = 1;

  public DivergenceException(InputException located) {
    super(String.valueOf(located.getMessage()));
  }
}
