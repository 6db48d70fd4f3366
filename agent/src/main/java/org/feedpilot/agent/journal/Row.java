package org.feedpilot.agent.journal;

import java.time.Instant;
import org.feedpilot.engine.document.Documents;

/**
 * An entry in its place in the chain.
 *
 * @param time by the wall clock, for the record only
 */
public record Row(long seq, String time, Entry entry, String hash) {
  /** The place before the first row. */
  static final Row ORIGIN = new Row(0, "", new Entry("", "", "", ""), "");

  Row next(Instant at, Entry following) {
    return next(at.toString(), following);
  }

  // hash = SHA-256 of: previous hash, seq, time, reactor, batch, kind and body, each as
  // "<length>:<text>", so that no text can pass for a boundary.
  Row next(String at, Entry e) {
    var text = new StringBuilder(e.body().length() + 200);
    String place = Long.toString(seq + 1);
    for (String part : new String[] {hash, place, at, e.reactor(), e.batch(), e.kind(), e.body()}) {
      text.append(part.length()).append(':').append(part);
    }
    return new Row(seq + 1, at, e, Documents.sha256(text.toString()));
  }
}
