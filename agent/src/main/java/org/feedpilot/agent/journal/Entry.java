package org.feedpilot.agent.journal;

import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/**
 * One line of the journal.
 *
 * @param reactor empty if it concerns the whole agent
 * @param batch the plant's id; for a document, its hash
 * @param body JSON
 */
public record Entry(String reactor, String batch, String kind, String body) {
  static final String DOCUMENT = "document";
  static final String BEGIN = "begin";
  static final String INPUTS = "inputs";
  static final String ORDER = "order";
  static final String RESTART = "restart";
  static final String DECISION = "decision";
  static final String ALARM = "alarm";
  static final String MODE = "mode";
  static final String END = "end";
  static final String EXCLUDE = "exclude";
  static final String NOTE = "note";
  static final String START = "start";
  static final String GAP = "gap";

  static Entry of(String reactor, String batch, String kind, Object body) {
    return new Entry(reactor, batch, kind, Json.line(body));
  }

  /** The body as a tree. */
  public Node read() {
    return Node.parseJson(body, "journal entry " + kind);
  }
}
