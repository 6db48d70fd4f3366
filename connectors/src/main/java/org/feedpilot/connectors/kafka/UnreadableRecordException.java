package org.feedpilot.connectors.kafka;

/** A record that cannot be used. A flood of them must be cheap, so it has no stack trace. */
final class UnreadableRecordException extends Exception {
  private static final long serialVersionUID = 1;

  private final String reason;

  UnreadableRecordException(String reason) {
    super(reason, null, false, false);
    this.reason = reason;
  }

  String reason() {
    return reason;
  }
}
