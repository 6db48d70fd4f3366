package org.feedpilot.agent.journal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.engine.document.Node;

/** What a fleet's member asks of its journal, and a single agent never does. */
public record FleetQueries(JournalReader history) {
  /** A position in the fleet's topic, and the journal's last seq when it was saved. */
  public record SavedPosition(Node body, long seq) {}

  /** By name. */
  public Map<String, SavedPosition> positions() {
    return history.query(
        index -> {
          Database database = index.database();
          Map<String, SavedPosition> found = new HashMap<>();
          if (database.number("SELECT count(*) FROM sqlite_schema WHERE name = 'position'") > 0) {
            List<String> names = database.texts("SELECT name FROM position ORDER BY name");
            List<String> bodies = database.texts("SELECT body FROM position ORDER BY name");
            List<String> seqs = database.texts("SELECT seq FROM position ORDER BY name");
            for (int i = 0; i < names.size(); i++) {
              Node body = Node.parseJson(bodies.get(i), "the journal's position " + names.get(i));
              found.put(names.get(i), new SavedPosition(body, Long.parseLong(seqs.get(i))));
            }
          }
          return found;
        });
  }

  /** For each reactor that has had a batch, the last row by which an agent ran or ended one. */
  public List<ChainedEntry> lastOfBatches() {
    return history.query(
        index -> {
          List<ChainedEntry> rows = new ArrayList<>();
          for (String reactor : index.reactors()) {
            rows.addAll(index.latest(reactor, 1, Entry.BEGIN, Entry.DECISION, Entry.END));
          }
          return rows;
        });
  }

  /** The mode that a reactor was last in, if it has run. */
  public Optional<Mode> mode(String reactor) {
    return history.query(index -> index.latest(reactor, 1, Entry.BEGIN, Entry.MODE)).stream()
        .findFirst()
        .map(row -> row.entry().read().get("mode").choice(Mode.class));
  }

  /** The seq of a reactor's last note of this act, or 0. */
  public long lastNote(String reactor, String act) {
    String where =
        "reactor = ? AND kind = 'note' AND iif(json_valid(body), body ->> 'act', NULL) = ? ORDER BY seq DESC";
    return history
        .query(index -> index.database().first(where, reactor, act))
        .map(ChainedEntry::seq)
        .orElse(0L);
  }
}
