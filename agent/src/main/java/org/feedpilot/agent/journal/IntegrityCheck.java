package org.feedpilot.agent.journal;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.agent.journal.entry.Entry;

/**
 * A check of the whole journal. The chain detects any edit that does not rewrite every later hash.
 * A head hash recorded elsewhere detects that too.
 */
public final class IntegrityCheck {
  private static final int MAX_FAULTS = 20;

  private final List<String> faults = new ArrayList<>();
  private final Set<String> thinnedIds;

  /** The reactors whose batch, at the row being checked, is a thinned one. */
  private final Set<String> thinned = new HashSet<>();

  private final Map<String, String> sideHashes = new HashMap<>();
  private ChainedEntry head = ChainedEntry.ORIGIN;
  private long seq;
  private long entries;
  private Optional<String> missingHead;

  private IntegrityCheck(Optional<String> earlierHead, Set<String> thinnedIds) {
    this.missingHead = earlierHead;
    this.thinnedIds = thinnedIds;
  }

  static IntegrityCheck of(Database database, Optional<String> earlierHead) throws SQLException {
    database.execute("BEGIN");
    Set<String> thinnedIds = new HashSet<>();
    for (String reactor : new EntryIndex(database).reactors()) {
      thinnedIds.addAll(
          database.texts(
              "SELECT batch FROM entry WHERE reactor = ? AND kind = 'summary'", reactor));
    }
    var result = new IntegrityCheck(earlierHead, thinnedIds);
    database.texts("PRAGMA quick_check").stream()
        .filter(line -> !line.equals("ok"))
        .forEach(line -> result.fault("The file is damaged: " + line));
    database.scan(result::check, "1 ORDER BY seq");
    if (database.highestSeq() > result.seq) {
      result.fault("The entries after " + result.seq + " were removed.");
    }
    result.missingHead.ifPresent(hash -> result.fault("No entry has the hash " + hash + "."));
    return result;
  }

  /** The result for a file that SQLite cannot read to its end. */
  static IntegrityCheck ofUnreadable(SQLException damage) {
    var result = new IntegrityCheck(Optional.empty(), Set.of());
    result.fault("The file is damaged: " + damage.getMessage() + ". " + Database.CURE);
    return result;
  }

  private void check(ChainedEntry row) {
    String reactor = row.entry().reactor();
    String side = sideHashes.getOrDefault(reactor, "");
    // Thinning leaves holes in seq. Any other removal among them breaks a chain.
    if (row.seq() != seq + 1 && thinned.isEmpty()) {
      fault("Entries between " + seq + " and " + row.seq() + " were removed.");
    } else if (!row.follows(row.inMainChain() ? head.hash() : side)) {
      String or = thinnedIds.isEmpty() ? "." : ", or one before it was removed.";
      fault("Entry " + row.seq() + " was altered" + or);
    } else if (row.inMainChain()
        && !thinned.contains(reactor)
        && !side.equals(requireNonNullElse(row.link(), ""))) {
      fault("Inputs of " + reactor + " before entry " + row.seq() + " were altered or removed.");
    } else if (row.entry().kind().equals(Entry.GAP)) {
      fault("Entry " + row.seq() + " tells of entries that the disk could not take.");
    }
    advance(row);
  }

  private void advance(ChainedEntry row) {
    String reactor = row.entry().reactor();
    missingHead = missingHead.filter(hash -> !hash.equals(row.hash()));
    seq = row.seq();
    entries++;
    if (row.inMainChain()) {
      head = row;
    } else {
      sideHashes.put(reactor, row.hash());
    }
    if (row.entry().kind().equals(Entry.BEGIN)) {
      sideHashes.remove(reactor);
      thinned.remove(reactor);
      if (thinnedIds.contains(Long.toString(seq))) {
        thinned.add(reactor);
      }
    }
  }

  private void fault(String text) {
    if (faults.size() < MAX_FAULTS) {
      faults.add(text);
    }
  }

  /** The first few things that are wrong. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  /** How many entries the journal holds. */
  public long entries() {
    return entries;
  }

  /** How many batches have had their inputs thinned. */
  public int thinnedBatches() {
    return thinnedIds.size();
  }

  /** The last row of the main chain, which no thinning removes. */
  public ChainedEntry head() {
    return head;
  }
}
