package org.feedpilot.agent.journal;

import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/**
 * One line of the journal.
 *
 * @param reactor empty if it concerns the whole agent
 * @param batch the plant's id; for a document, its hash; for a summary, the journal's id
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
  static final String SUMMARY = "summary";

  static Entry of(String reactor, String batch, String kind, Object body) {
    return new Entry(reactor, batch, kind, Json.line(body));
  }

  /** A body's text that may be empty. */
  static String text(Node node) {
    return node.plain().toString();
  }

  /** A body's number, or NaN if it is absent or null. */
  static double number(Optional<Node> node) {
    return node.filter(n -> !text(n).isEmpty()).map(Node::number).orElse(Double.NaN);
  }

  /** The body as a tree. */
  public Node read() {
    try {
      return Node.parseJson(body, "journal entry " + kind);
    } catch (InputException e) {
      throw new InputException(e.getMessage() + " Run 'feedpilot journal verify'.", e);
    }
  }
}
