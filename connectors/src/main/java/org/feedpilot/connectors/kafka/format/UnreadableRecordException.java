package org.feedpilot.connectors.kafka.format;

/** A record that cannot be used. It has no stack trace, so that a burst of them is cheap. */
public final class UnreadableRecordException extends RuntimeException {
  private static final long serialVersionUID = 1;

  UnreadableRecordException(String reason) {
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
