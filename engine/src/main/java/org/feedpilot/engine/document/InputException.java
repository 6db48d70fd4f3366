package org.feedpilot.engine.document;

/** Something a user gave is wrong. The message names the place, the cause and the cure. */
public sealed class InputException extends RuntimeException permits DivergenceException {
  private static final long serialVersionUID = 1;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
