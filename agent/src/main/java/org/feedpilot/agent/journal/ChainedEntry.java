package org.feedpilot.agent.journal;

import static java.util.Objects.requireNonNullElse;

import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.engine.document.Documents;
import org.jspecify.annotations.Nullable;

/**
 * An entry in its place in a hash chain.
 *
 * <p>The main chain has the entries that are kept permanently. Each batch's inputs form a side
 * chain, so that they can be removed while the main chain stays whole.
 *
 * @param time by the wall clock, for the record only
 * @param link in the main chain, the last hash of the reactor's side chain, or empty. Null in a row
 *     of schema 1, which had only the main chain
 */
public record ChainedEntry(long seq, String time, Entry entry, String hash, @Nullable String link) {
  /** The place before the first row. */
  static final ChainedEntry ORIGIN = new ChainedEntry(0, "", new Entry("", "", "", ""), "", null);

  /** The row that follows the hash {@code previous} in its chain. */
  static ChainedEntry after(String previous, long seq, String time, Entry entry, String link) {
    return new ChainedEntry(seq, time, entry, hash(previous + link, seq, time, entry), link);
  }

  boolean inMainChain() {
    return link == null || !entry.kind().equals(Entry.INPUTS);
  }

  /** Whether it is as it was written after the hash {@code previous}. */
  boolean follows(String previous) {
    return hash.equals(hash(previous + requireNonNullElse(link, ""), seq, time, entry));
  }

  // hash = SHA-256 of: previous hash and link, seq, time, reactor, batch, kind and body, each as
  // "<length>:<text>", so that no text can be mistaken for a boundary.
  private static String hash(String before, long seq, String time, Entry e) {
    var text = new StringBuilder(e.body().length() + 300);
    String place = Long.toString(seq);
    for (String part :
        new String[] {before, place, time, e.reactor(), e.batch(), e.kind(), e.body()}) {
      text.append(part.length()).append(':').append(part);
    }
    return Documents.sha256(text.toString());
  }
}
