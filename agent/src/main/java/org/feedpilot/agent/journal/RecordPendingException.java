package org.feedpilot.agent.journal;

/** A change has been made and stands, but the journal cannot record it yet. */
public final class RecordPendingException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  public RecordPendingException(String message) {
    super(message);
  }
}
