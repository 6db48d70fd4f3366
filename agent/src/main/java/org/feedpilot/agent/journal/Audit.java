package org.feedpilot.agent.journal;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A check of the whole journal. The chain shows any edit short of rewriting every later hash, and a
 * head hash that was noted elsewhere shows that too.
 */
public final class Audit {
  private static final int MOST_FAULTS = 20;

  private final List<String> faults = new ArrayList<>();
  private Row head = Row.ORIGIN;
  private Optional<String> sought;

  private Audit(Optional<String> earlierHead) {
    sought = earlierHead;
  }

  static Audit of(Database database, Optional<String> earlierHead) throws SQLException {
    var audit = new Audit(earlierHead);
    database.execute("BEGIN");
    database.texts("PRAGMA quick_check").stream()
        .filter(line -> !line.equals("ok"))
        .forEach(line -> audit.fault("The file is damaged: " + line));
    database.scan(audit::check, "1 ORDER BY seq");
    long written = database.number("SELECT seq FROM sqlite_sequence WHERE name = 'entry'");
    if (written > audit.head.seq()) {
      audit.fault("The entries after " + audit.head.seq() + " were removed.");
    }
    audit.sought.ifPresent(hash -> audit.fault("No entry has the hash " + hash + "."));
    return audit;
  }

  private void check(Row row) {
    if (row.seq() != head.seq() + 1) {
      fault("Entries between " + head.seq() + " and " + row.seq() + " were removed.");
    } else if (!head.next(row.time(), row.entry()).hash().equals(row.hash())) {
      fault("Entry " + row.seq() + " was altered.");
    } else if (row.entry().kind().equals(Entry.GAP)) {
      fault("Entry " + row.seq() + " tells of entries that the disk could not take.");
    }
    sought = sought.filter(hash -> !hash.equals(row.hash()));
    head = row;
  }

  private void fault(String text) {
    if (faults.size() < MOST_FAULTS) {
      faults.add(text);
    }
  }

  /** The first few things that are wrong. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  /** The last row. */
  public Row head() {
    return head;
  }
}
