package org.feedpilot.agent.journal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/**
 * Checks a journal in constant time before anything writes to it. A damaged file is refused and
 * left unchanged. Entries that are missing are reported. The high-water mark, a file beside the
 * journal with a seq that it has reached, reveals a lost or older journal.
 */
final class StartupCheck {
  private static final String MARK = "journal.mark";
  private static final int MARK_FORMAT = 1;
  private static final String CHECK_TOTALS = " Check the totals fed before you choose a mode.";

  private final Path store;
  private final Path file;

  /** Whether an agent has run here. It is read before the store is locked, which makes the file. */
  private final boolean usedBefore;

  StartupCheck(Path store) {
    this.store = store;
    this.file = store.resolve(Database.FILE);
    this.usedBefore = Files.exists(store.resolve("agent.lock"));
  }

  /** What has been lost, if anything. The caller holds the store's lock. */
  Optional<String> run() throws SQLException {
    OptionalLong mark = readMark();
    if (mark.equals(OptionalLong.of(0))) {
      return Optional.empty(); // no start has got as far as its first entry
    } else if (Files.exists(file)) {
      return inspect(mark.orElse(0));
    } else if (store.resolve(Database.FILE + "-wal").toFile().length() > 0) {
      throw damaged("it is missing, but its -wal file holds entries");
    } else if (usedBefore || Files.exists(store.resolve(MARK))) {
      return Optional.of(
          file
              + " was missing from a store that has been used, so a new journal was begun. To go on"
              + " with the old one, stop the agent and restore it from a backup."
              + CHECK_TOTALS);
    }
    writeMark(store, 0);
    return Optional.empty();
  }

  private Optional<String> inspect(long mark) throws SQLException {
    try (Database database = Database.forReading(store)) {
      long last = database.first("1 ORDER BY seq DESC").orElse(ChainedEntry.ORIGIN).seq();
      long reached = Math.max(mark, database.highestSeq());
      return last >= reached
          ? Optional.empty()
          : Optional.of(
              file
                  + (" ends at entry " + last + ", but had reached entry " + reached)
                  + ". If a newer copy exists, stop the agent and restore it."
                  + CHECK_TOTALS);
    } catch (SQLException e) {
      if (Database.isDamage(e)) {
        throw damaged(String.valueOf(e.getMessage()));
      }
      throw e;
    }
  }

  private InputException damaged(String cause) {
    return new InputException(
        file + ": the journal cannot be opened: " + cause + ". " + Database.CURE);
  }

  /** Absent if the file is missing or damaged. It holds nothing that the journal does not. */
  private OptionalLong readMark() {
    try {
      Node node = Node.readJson(store.resolve(MARK));
      node.format(MARK_FORMAT);
      return OptionalLong.of((long) node.get("seq").number());
    } catch (InputException e) {
      return OptionalLong.empty();
    }
  }

  static void writeMark(Path store, long seq) {
    var fields = new TreeMap<>(Map.of("format", MARK_FORMAT, "seq", seq));
    Documents.write(store.resolve(MARK), Json.line(fields) + "\n");
  }
}
