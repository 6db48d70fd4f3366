package org.feedpilot.agent.journal.entry;

import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/**
 * One record of the journal.
 *
 * @param reactor empty if it concerns the whole agent
 * @param batch the plant's id; for a document, its hash; for a summary, the journal's id; for a
 *     position or a file, its name
 * @param body JSON
 */
public record Entry(String reactor, String batch, String kind, String body) {
  public static final String DOCUMENT = "document";
  public static final String BEGIN = "begin";
  public static final String INPUTS = "inputs";
  public static final String ORDER = "order";
  public static final String RESTART = "restart";
  public static final String DECISION = "decision";
  public static final String LOG = "log";
  public static final String CLOCK = "clock";
  public static final String ALARM = "alarm";
  public static final String MODE = "mode";
  public static final String END = "end";
  public static final String EXCLUDE = "exclude";
  public static final String NOTE = "note";
  public static final String START = "start";
  public static final String GAP = "gap";
  public static final String SUMMARY = "summary";

  /**
   * How far the journal has followed a fleet's topic. It replaces the last of its name, outside the
   * chain.
   */
  public static final String POSITION = "position";

  /**
   * A file of a reactor's policy versions. It passes through a fleet's topic, and no journal has
   * it.
   */
  public static final String POLICY_FILE = "policy_file";

  public static Entry of(String reactor, String batch, String kind, Object body) {
    return new Entry(reactor, batch, kind, Json.line(body));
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
